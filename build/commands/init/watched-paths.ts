import { existsSync, readdirSync } from "node:fs";
import { join, normalize } from "node:path";
import { isRecord } from "../../../protocol/json.ts";
import { findWranglerFile, readWranglerFile } from "../../project/wrangler-file.ts";

const USUAL = [
  "app",
  "pages",
  "src",
  "public",
  "components",
  "lib",
  ".env",
  ".env.local",
  ".env.production",
  "selvage.worker.ts",
];
const NOT_SOURCE =
  /^(\.(?!env)|node_modules$|(dist|out|coverage|tests?|e2e|test-results|playwright-report)$|wrangler\.)|\.(log|lock|tgz|tsbuildinfo|d\.ts|pid)$|-lock\.|^(readme|licen[cs]e|changelog|agents|claude)/i;
const SOURCE_FILE = /\.([cm]?[jt]sx?|jsonc?|s?css|sass|mdx?)$|^\.env/;

/** The entries of the app's root that a build can read. */
function sourceEntries(root: string): string[] {
  return readdirSync(root, { withFileTypes: true })
    .filter((entry) => !NOT_SOURCE.test(entry.name) && (!entry.isFile() || SOURCE_FILE.test(entry.name)))
    .map(({ name }) => name);
}

/**
 * Wrangler cannot leave a folder out of what it watches, so watching the root would let a build's output start the next
 * build. The list also names files that may come later.
 */
export function watchedPaths(root: string): string[] {
  const present = sourceEntries(root);
  const hasConfig = present.some((name) => name.startsWith("next.config."));
  const later = [
    ...(hasConfig ? [] : ["next.config.ts", "next.config.mjs", "next.config.js"]),
    ...(existsSync(join(root, "src/app")) ? [] : ["proxy.ts"]),
  ];
  return [...new Set([...USUAL, ...present, ...later])];
}

/** Under `wrangler dev`: the app's top-level entries whose changes start no build. */
export function unwatchedEntries(root: string): string[] {
  const file = findWranglerFile(root);
  const { build } = file ? readWranglerFile(file) : {};
  if (!isRecord(build)) return [];
  const watched = [build.watch_dir].flat().map((path) => normalize(String(path)).split(/[\\/]/)[0]);
  return sourceEntries(root).filter((name) => !watched.includes(name));
}
