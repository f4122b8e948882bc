import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join, normalize } from "node:path";
import { isRecord } from "../../../protocol/json.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import { findWranglerFile, readWranglerFile } from "../../project/wrangler/wrangler-file.ts";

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
/** Wrangler follows the links in this folder, which lead to what came after `init`. */
const LINKS = `${OUTPUT_FOLDER}/watched`;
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
  return [...new Set([...USUAL, ...present, ...later, LINKS])];
}

/** Has `wrangler dev` watch every top-level entry of the app. Returns those for which it cannot. */
export function watchNewEntries(root: string): string[] {
  const file = findWranglerFile(root);
  const { build } = file ? readWranglerFile(file) : {};
  if (!isRecord(build)) return [];
  const paths = [build.watch_dir].flat().map((path) => normalize(String(path)));
  const unwatched = sourceEntries(root).filter((name) => !paths.some((path) => path.split(/[\\/]/)[0] === name));
  if (!paths.includes(normalize(LINKS))) return unwatched;
  mkdirSync(join(root, LINKS), { recursive: true });
  return unwatched.filter((name) => !link(join(root, name), join(root, LINKS, name)));
}

function link(target: string, path: string): boolean {
  try {
    // Windows lets everyone make a junction, but only to a folder.
    if (!existsSync(path)) symlinkSync(target, path, "junction");
  } catch {
    return false;
  }
  return existsSync(path);
}
