// What the build tells the code that it bundles. A bundle holds only the values that it reads.
import type { Life } from "./cache/life.ts";
import type { OptimizerSettings } from "./content/images.ts";
import type { PageFiles } from "./pages/data.ts";
import type { I18n } from "./pages/locales.ts";
import type { RouteRecord } from "./route-table.ts";
import type { HeaderRule, RedirectRule, RewriteRule } from "./rules/destination.ts";
import type { Matcher } from "./rules/match.ts";

export type Loader = () => Promise<Record<string, unknown>>;

/** The exports of `virtual:selvage/settings`. Browsers get them too, so none is a secret. */
export interface Settings {
  basePath: string;
  trailingSlash: boolean;
  skipTrailingSlashRedirect: boolean;
  i18n: I18n | undefined;
  reactStrictMode: boolean;
  cacheComponents: boolean;
  partialPrefetching: boolean;
  authInterrupts: boolean;
  /** The app was written for an earlier Next.js, and may rely on what has changed since. */
  beforeNext15: boolean;
  beforeNext16: boolean;
  /** In seconds. */
  staleTimes: { dynamic: number; static: number };
  serverActions: { allowedOrigins: string[]; bodySizeLimit: number };
  /** The source of a regular expression for the user agents that get their metadata in `<head>`. */
  htmlLimitedBots: string | undefined;
}

/** The exports of `virtual:selvage/app`, which only the Worker may import. */
export interface AppDescription {
  /** Changes with every build. */
  deploymentVersion: string;
  /** Changes when the route graph does. */
  graphVersion: string;
  builtAt: number;
  /** The app's own name for this build. */
  label: string | undefined;
  /** The build ran under `wrangler dev`. */
  isLocal: boolean;
  privatePrefix: string;

  routes: (RouteRecord & { load: Loader })[];
  notFoundRoute: (RouteRecord & { load: Loader }) | undefined;
  hasAppRouter: boolean;

  skipProxyUrlNormalize: boolean;
  headerRules: HeaderRule[] | undefined;
  redirects: RedirectRule[] | undefined;
  beforeFiles: RewriteRule[] | undefined;
  afterFiles: RewriteRule[] | undefined;
  fallback: RewriteRule[] | undefined;
  proxyMatchers: Matcher[] | undefined;
  proxyExport: string | undefined;
  loadProxy: Loader | undefined;
  /** The patterns of the pages that import an action, by the part of its id before "#". Empty means any page. */
  actionHomes: Record<string, string[]> | undefined;
  /** By normalised path below `basePath`. A guarded file lies in `guardedFolder`, and any other at its own URL. */
  publicFiles: Record<string, [size: number, isGuarded: 0 | 1]>;
  guardedFolder: string;

  memoryLimit: number;
  /** In seconds: from this age on, a page with `revalidate` is not served stale. */
  expireTime: number;
  profiles: Record<string, Life>;
  /** The plan as JSON. It is no JSON while the app is prerendered, nor in development. */
  planText: string;

  draftSecret: string;
  /** In base64. Encrypts the values that this build's actions close over. */
  closureKey: string;

  /** What the app's `.env` files hold. */
  envDefaults: Record<string, string>;
  /** What `wrangler dev` takes from `.env` and `.env.local`, where a file of a higher rank says otherwise. */
  outrankedEnv: Record<string, string>;
  /** Set if the variables that the build used suit only one of the two. */
  builtFor: "production" | "preview" | undefined;
  loadInstrumentation: (() => Promise<Record<string, unknown>[]>) | undefined;
  hasInstrumentation: boolean;
  /** The keys of the trace's context that a page tells the browser. */
  clientTraceKeys: string[];
  /** A package looks for `waitUntil` in the globals that other hosts set. */
  usesRequestHooks: boolean;
  loadSentry: Loader | undefined;
  loadSentryTunnel: Loader | undefined;
  /** The app or a package imports a database driver. */
  usesDrivers: boolean;
  /** Other packages that open sockets. */
  socketPackages: string[] | undefined;
  /** By variable, the binding whose address takes the place of its value. */
  hyperdrives: Record<string, string> | undefined;
  /** A module may start timers or I/O while it loads. */
  hasStartUpWork: boolean;
  optimizerSettings: OptimizerSettings;
  loadImageOptimizer: Loader | undefined;
  /** The fonts to preload for each layout and page, by its path from the project's root. */
  fontsByFile: Record<string, string[]> | undefined;

  loadApiRunner: Loader | undefined;

  // These exist only in an app with `pages/`, and there only in the HTML renderer's bundle.
  /** Seals preview data. In base64. */
  previewKey: string;
  entryFiles: PageFiles;
  /** From the project's root. */
  appFile: string;
  loadApp: Loader;
  loadDocument: Loader;
  /** By pattern. An API route has no `files`. */
  pageTable: Map<string, { file: string; files: PageFiles; load: Loader }>;
}
