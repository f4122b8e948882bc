/// <reference types="@vitejs/plugin-rsc/types" />

declare module "virtual:selvage/routes" {
  /** Changes with every build. */
  export const deploymentVersion: string;
  /** Changes when the route graph does. */
  export const graphVersion: string;
  export const routes: import("./routes/targets.ts").Route[];
  export const notFoundRoute: import("./routes/targets.ts").PageRoute;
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

declare module "virtual:selvage/own-worker" {
  const handlers: ExportedHandler;
  export default handlers;
}

declare module "virtual:selvage/cache" {
  export const builtAt: number;
  /** The app's own name for this build. */
  export const label: string | undefined;
  export const privatePrefix: string;
  export const memoryLimit: number;
  /** In seconds: from this age on, a page with `revalidate` is not served stale. */
  export const expireTime: number;
  export const profiles: Record<string, import("../protocol/cache/life.ts").Life>;
  /** The plan as JSON. It is no JSON while the app is prerendered, nor in development. */
  export const planText: string;
}

declare module "virtual:selvage/deploy" {
  /** In base64. Encrypts the values that this build's actions close over. */
  export const closureKey: string;
}

declare module "virtual:selvage/pages" {
  /** Absent in an app without `pages/`. */
  export const pagesRouter: typeof import("./pages-router/serve-pages.ts") | undefined;
  export const loadApiRunner: () => Promise<typeof import("./pages-router/serve-api.ts")>;
  export const hasAppRouter: boolean;
}

declare module "virtual:selvage/pages-table" {
  type Module = Record<string, unknown>;
  type PageFiles = import("../protocol/pages/data.ts").PageFiles;

  export const buildId: string;
  /** Seals preview data. In base64. */
  export const previewKey: string;
  export const entryFiles: PageFiles;
  /** From the project's root. */
  export const appFile: string;
  export const loadApp: () => Promise<Module>;
  export const loadDocument: () => Promise<Module>;
  /** By pattern. An API route has no `files`. */
  export const pageTable: Map<string, { file: string; files: PageFiles; load(): Promise<Module> }>;
}

declare module "virtual:selvage/pipeline" {
  type RewriteRule = import("../protocol/rules/destination.ts").RewriteRule;

  /** The build ran under `wrangler dev`. */
  export const isLocal: boolean;
  export const skipTrailingSlashRedirect: boolean;
  export const draftSecret: string;

  export const headerRules: import("../protocol/rules/destination.ts").HeaderRule[] | undefined;
  export const redirects: import("../protocol/rules/destination.ts").RedirectRule[] | undefined;
  export const beforeFiles: RewriteRule[] | undefined;
  export const afterFiles: RewriteRule[] | undefined;
  export const fallback: RewriteRule[] | undefined;

  export const proxyMatchers: import("../protocol/rules/match.ts").Matcher[] | undefined;
  export const proxyExport: string;
  export const loadProxy: () => Promise<Record<string, unknown>>;
  export const loadInstrumentation:
    (() => Promise<import("./request/instrumentation.ts").InstrumentationModule[]>) | undefined;

  /** By normalised path below `basePath`. A guarded file lies in `guardedFolder`, and any other at its own URL. */
  export const publicFiles: Record<string, [size: number, isGuarded: 0 | 1]>;
  export const guardedFolder: string;
}

declare module "virtual:selvage/action-homes" {
  /** The patterns of the pages that import an action, by the part of its id before "#". Empty means any page. */
  export const actionHomes: Record<string, string[]> | undefined;
}

declare module "virtual:selvage/content" {
  /** What the app's `.env` files hold. */
  export const envDefaults: Record<string, string>;
  /** What `wrangler dev` takes from `.env` and `.env.local`, where a file of a higher rank says otherwise. */
  export const outrankedEnv: Record<string, string>;
  export const optimizerSettings: import("../protocol/content/images.ts").OptimizerSettings;
  export const loadImageOptimizer: (() => Promise<typeof import("./images/optimize.ts")>) | undefined;
}

declare module "virtual:selvage/fonts" {
  /** The fonts to preload for each layout and page, by its path from the project's root. */
  export const fontsByFile: Record<string, string[]> | undefined;
}
