/// <reference types="@vitejs/plugin-rsc/types" />

declare module "virtual:selvage/routes" {
  /** Changes with every build. */
  export const deploymentVersion: string;
  /** Changes when the route graph does. */
  export const graphVersion: string;
  export const routes: import("./routes.ts").Route[];
  export const notFoundRoute: import("./routes.ts").PageRoute;
}
