declare module "virtual:selvage/cache" {
  export const builtAt: number;
  /** The app's own name for this build. */
  export const label: string | undefined;
  export const privatePrefix: string;
  export const memoryLimit: number;
  /** In seconds: from this age on, a page with `revalidate` is not served stale. */
  export const expireTime: number;
  export const profiles: Record<string, import("../../protocol/cache/life.ts").Life>;
  /** The plan as JSON. It is no JSON while the app is prerendered, nor in development. */
  export const planText: string;
}
