/// <reference types="@vitejs/plugin-rsc/types" />

declare module "virtual:selvage/routes" {
  /** Changes with every build. */
  export const deploymentVersion: string;
  /** Changes when the route graph does. */
  export const graphVersion: string;
  export const routes: import("./routes.ts").Route[];
  export const notFoundRoute: import("./routes.ts").PageRoute;
}

declare module "virtual:vite-rsc/assets-manifest" {
  const manifest: { browserIds: Record<string, string | undefined> };
  export default manifest;
}

declare module "react-server-dom-webpack/server.node" {
  export function renderToPipeableStream(
    model: unknown,
    clientManifest: object,
    options: object,
  ): { pipe(destination: unknown): void; abort(reason: unknown): void };
}

declare module "react-server-dom-webpack/static.node" {
  /** Once `signal` aborts, it resolves with what is finished, and leaves the rest out. */
  export function prerender(
    model: unknown,
    clientManifest: object,
    options: { signal: AbortSignal; identifierPrefix: string; onError(error: unknown): string | undefined },
  ): Promise<{ prelude: ReadableStream<Uint8Array> }>;
}
