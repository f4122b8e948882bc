import { relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { createLogger, type Logger, type Rolldown } from "vite";
import type { BuildContext } from "../bundling/context.ts";
import { fileOfId } from "../bundling/transforms.ts";
import { owningPackage } from "../project/dependencies/packages.ts";

/** These are about speed, size or source maps, or about what a feature has already dealt with. */
const HARMLESS = new Set(
  `MODULE_LEVEL_DIRECTIVE SOURCEMAP_BROKEN SOURCEMAP_ERROR INEFFECTIVE_DYNAMIC_IMPORT PLUGIN_TIMINGS BUNDLER_TIMINGS
   INVALID_ANNOTATION CIRCULAR_DEPENDENCY LARGE_BARREL_MODULES INEFFECTIVE_CHUNK_OPTIMIZATION PREFER_BUILTIN_FEATURE
   CONFIGURATION_FIELD_CONFLICT DEPRECATED_IMPORT_ASSERTION DROPPED_IMPORT_ATTRIBUTE EVAL`.split(/\s+/),
);

/** The styles feature looks at a stylesheet's URLs, and a build works in a folder of any name. */
const HANDLED = /didn't resolve at build time|^The project root contains/;

export function bundlerLog({
  project: { root },
  warn,
}: BuildContext): (level: string, log: Rolldown.RolldownLog) => void {
  return (level, log) => {
    if (level !== "warn" || HARMLESS.has(log.code ?? "")) return;
    const path = fileOfId(log.id ?? log.loc?.file ?? "");
    const owner = owningPackage(path)?.name;
    const place = path && `${relative(root, path)}${log.loc ? `:${log.loc.line}` : ""}: `;
    const cause = stripVTControlCharacters(log.message)
      .split("\n")[0]!
      .replace(/^\[\w+\] /, "")
      .replace(/\.?$/, ".");
    warn(
      `${place}${cause} ${owner ? `Check that the package ${owner} works without it, or update it.` : "Correct this."}`,
    );
  };
}

/** Vite's own plugins, such as those for CSS, report through this. */
export function viteLogger({ project: { root }, warn }: BuildContext): Logger {
  const logger = createLogger("error");
  function report(text: string): void {
    const message = stripVTControlCharacters(text).trim().replaceAll(`${root}/`, "");
    if (!HANDLED.test(message)) warn(message.replace(/^(\[[\w:-]+\])+ /, ""));
  }
  // What fails a build is reported once, by the command.
  return { ...logger, warn: report, warnOnce: report, error() {} };
}
