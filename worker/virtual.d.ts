declare module "virtual:selvage/routes" {
  /** Changes with every build. */
  export const deploymentVersion: string;
  /** Changes when the route graph does. */
  export const graphVersion: string;
  export const routes: import("./routes.ts").Route[];
  export const notFoundRoute: import("./routes.ts").PageRoute;
}

declare module "virtual:selvage/settings" {
  export const basePath: string;
  export const trailingSlash: boolean;
  export const authInterrupts: boolean;
  export const serverActions: { allowedOrigins: string[]; bodySizeLimit: number };
  /** The source of a regular expression for the user agents that get their metadata in `<head>`. */
  export const htmlLimitedBots: string | undefined;
}
