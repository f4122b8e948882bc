/** The bindings that `selvage dev` adds to the Worker. */
export const DEV_SERVER_BINDING = "SELVAGE_DEV_SERVER";
export const DEV_EVAL_BINDING = "SELVAGE_DEV_EVAL";

/** What the Worker asks the development server: a call of Vite's module runner, or else what has changed. */
export interface DevQuestion {
  environment?: string;
  invoke?: object;
  since?: number;
}

export interface DevChanges {
  version: number;
  /** The starts of the ids of the modules that have changed. */
  ids: string[];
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
