/** The folder, in the app's root, that a build writes. It holds `worker/` and `assets/`. */
export const OUTPUT_FOLDER = ".selvage";

export const COMPATIBILITY_DATE = "2026-12-08";
/** From this date on, Node's APIs and `request.signal` need no flags. */
export const OLDEST_COMPATIBILITY_DATE = "2026-11-01";

/** Apps fetch their own routes by URL. Without this flag, Cloudflare sends such a request past the Worker. */
export const SELF_FETCH_FLAG = "global_fetch_strictly_public";

export const SCRIPTS_FLAG = "--with-scripts";
export const WORKER_FIRST_PATTERN = "/_selvage/*";

/** What the built Worker cannot run without. `init` replaces other values. */
export const REQUIRED_VALUES: [path: string[], value: unknown][] = [
  [["main"], `${OUTPUT_FOLDER}/worker/index.js`],
  [["no_bundle"], true],
  [["assets", "directory"], `${OUTPUT_FOLDER}/assets`],
  [["assets", "binding"], "ASSETS"],
  [["assets", "html_handling"], "none"],
  [["assets", "not_found_handling"], "none"],
];

export const MODULE_RULES = [
  { type: "Data", globs: ["files/**/*"], fallthrough: true },
  { type: "ESModule", globs: ["**/*.js"] },
];
export const KV_BINDINGS = ["SELVAGE_CACHE"];
export const IMAGES_BINDING = "IMAGES";
export const DURABLE_OBJECTS = [
  { name: "SELVAGE_LEDGER", class_name: "SelvageLedger" },
  { name: "SELVAGE_LEASES", class_name: "SelvageLeases" },
  { name: "SELVAGE_RELAYS", class_name: "SelvageRelay" },
];
