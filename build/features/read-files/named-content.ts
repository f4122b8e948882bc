import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import type { PathUses } from "./path-uses.ts";

/** A string that could be the path of a folder, and not of a hidden one. */
const FOLDER_NAME = /["'`]\.?\/?(\w[\w-]*(?:\/\w[\w.-]*)*)\/?["'`]/g;
/** A path may be written in parts, as in `["src", "posts"]`. */
const BETWEEN_PARTS = /["'`]\s*,\s*["'`]/g;
const NOT_CONTENT = /^(src|(src\/)?(app|pages)|public|out|dist)$|(^|\/)node_modules(\/|$)/;
const CONTENT = "**/*.{md,mdx,mdoc,markdown,json,yml,yaml,toml,txt,csv,html}";
/** A guess must not push the Worker over its limit. */
const MAX_BYTES = 5 * 1024 * 1024;

/**
 * For an app that joins `process.cwd()` with a path from another module, such as `contentDir: "posts"` in its settings:
 * the text files in each folder that a string in these modules names.
 */
export function namedContent(root: string, uses: PathUses[], modules: string[]): string[] {
  if (!uses.some(({ hasOpenPath, reads }) => hasOpenPath && reads.some(({ isFound }) => !isFound))) return [];
  const names = modules
    .filter(existsSync)
    .map((module) => readFileSync(module, "utf8"))
    .flatMap((code) => [code, code.replace(BETWEEN_PARTS, "/")])
    .flatMap((code) => [...code.matchAll(FOLDER_NAME)].map(([, name]) => name!));
  const files = [...new Set(names)]
    .filter((name) => !NOT_CONTENT.test(name))
    .map((name) => join(root, name))
    .filter((folder) => existsSync(folder) && statSync(folder).isDirectory())
    .flatMap((cwd) => globSync(CONTENT, { cwd, absolute: true, ignore: "**/node_modules" }));
  const distinct = [...new Set(files)];
  return distinct.reduce((sum, file) => sum + statSync(file).size, 0) <= MAX_BYTES ? distinct : [];
}
