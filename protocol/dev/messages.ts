/** The bindings that `selvage dev` adds to the Worker. */
export const DEV_SERVER_BINDING = "SELVAGE_DEV_SERVER";
export const DEV_EVAL_BINDING = "SELVAGE_DEV_EVAL";

/** What the Worker asks the development server: for a module, or else what has changed since a version. */
export interface DevQuestion {
  environment?: string;
  url?: string;
  importer?: string;
  since?: number;
}

/** A module, as Vite's runner takes it. */
export interface DevModule {
  id: string;
  url: string;
  code: string;
}

export interface DevModules {
  /** By the URL that their importers use. */
  modules: Record<string, DevModule>;
  /** Why the module that was asked for is not among them. */
  error?: { code?: string };
}

export interface DevChanges {
  version: number;
  /** By environment, the URLs of the modules that have changed. */
  urls: Record<string, string[]>;
}

/** Set by `selvage start`, which serves a build for production on this machine. */
export const LOCAL_VARIABLE = "SELVAGE_START";

/** Where the development server asks the Worker about a page. */
export const VERDICT_PATH = "/__selvage/verdict";

/** What a build would make of a page. */
export interface Verdict {
  kind: "static" | "partial" | "dynamic";
  reason: string;
  /** It would fail the build, or hold a navigation up. */
  problem?: string;
}
