/// <reference types="@vitejs/plugin-rsc/types" />

declare module "virtual:selvage/app" {
  /** What the modules that the description leads to export, which only the Worker knows. */
  interface Modules {
    routes: import("./routes/targets.ts").Route[];
    notFoundRoute: import("./routes/targets.ts").PageRoute;
    proxyExport: string;
    loadProxy(): Promise<Record<string, unknown>>;
    loadInstrumentation: (() => Promise<import("./request/instrumentation.ts").InstrumentationModule[]>) | undefined;
    loadImageOptimizer: (() => Promise<typeof import("./images/optimize.ts")>) | undefined;
    loadSentry: (() => Promise<typeof import("./node/telemetry/sentry.ts")>) | undefined;
    loadSentryTunnel:
      (() => Promise<{ handleServedTunnelRequest?(request: Request): Promise<Response> | undefined }>) | undefined;
    loadApiRunner(): Promise<typeof import("./pages-router/serve-api.ts")>;
  }
  const app: Omit<import("../protocol/description.ts").AppDescription, keyof Modules> & Modules;
  export = app;
}

/** It is no part of the description, because it loads with the entry and reads the description as it does. */
declare module "virtual:selvage/pages-router" {
  /** Absent in an app without `pages/`. */
  export const pagesRouter: typeof import("./pages-router/serve-pages.ts") | undefined;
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

// These three are absent where the app does not need them. An unused import would still split the Worker's chunks.
declare module "virtual:selvage/spans" {
  export const spans: typeof import("./request/spans.ts") | undefined;
}

declare module "virtual:selvage/tracing" {
  export const tracing: typeof import("./node/telemetry/traced-request.ts") | undefined;
}

declare module "virtual:selvage/node" {
  export const node: typeof import("./node/install.ts") | undefined;
}

declare module "@sentry/nextjs" {
  export function flush(milliseconds: number): Promise<boolean>;
  export function withIsolationScope<Result>(work: () => Result): Result;
}

declare module "virtual:selvage/own-worker" {
  const handlers: ExportedHandler;
  export default handlers;
}
