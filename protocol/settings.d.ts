/** What the build takes from `next.config`. A bundle holds only the values that it reads. */
declare module "virtual:selvage/settings" {
  export const basePath: string;
  export const trailingSlash: boolean;
  export const i18n: import("./pages/locales.ts").I18n | undefined;
  export const reactStrictMode: boolean;
  export const cacheComponents: boolean;
  export const authInterrupts: boolean;
  /** In seconds. */
  export const staleTimes: { dynamic: number; static: number };
  export const serverActions: { allowedOrigins: string[]; bodySizeLimit: number };
  /** The source of a regular expression for the user agents that get their metadata in `<head>`. */
  export const htmlLimitedBots: string | undefined;
}
