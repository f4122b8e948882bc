import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createPathsMatcher, parseTsconfig } from "get-tsconfig";
import { BuildError } from "../messages/build-error.ts";
import { parseJsonc } from "./wrangler-file.ts";

export interface PathAliases {
  /** The keys of `paths`. */
  patterns: string[];
  /** The absolute paths that an import may mean. */
  match(source: string): string[];
}

/** The `paths` and `baseUrl` of tsconfig.json or jsconfig.json, if there are any. */
export function readPathAliases(root: string): PathAliases | undefined {
  const name = ["tsconfig.json", "jsconfig.json"].find((file) => existsSync(join(root, file)));
  if (!name) return undefined;
  const path = join(root, name);
  const text = readFileSync(path, "utf8");
  // The bundler reads this file too, and only as UTF-8.
  if (text.includes("\0")) throw new BuildError(`${name}: this file is saved as UTF-16. Save it as UTF-8.`);
  // The library passes over faults in the syntax, and with them over the aliases.
  parseJsonc(path, text.replace(/^\uFEFF/, ""));
  try {
    const config = parseTsconfig(path);
    const match = createPathsMatcher({ path, config });
    return match ? { match, patterns: Object.keys(config.compilerOptions?.paths ?? {}) } : undefined;
  } catch (error) {
    throw new BuildError(`${name}: ${(error as Error).message} Correct the file.`);
  }
}
