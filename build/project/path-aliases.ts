import { existsSync } from "node:fs";
import { join } from "node:path";
import { createPathsMatcher, parseTsconfig } from "get-tsconfig";
import { BuildError } from "../messages/build-error.ts";
import { readUtf8 } from "./read-text.ts";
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
  // The library passes over faults in the syntax, and with them over the aliases.
  parseJsonc(path, readUtf8(path));
  try {
    const config = parseTsconfig(path);
    const match = createPathsMatcher({ path, config });
    return match ? { match, patterns: Object.keys(config.compilerOptions?.paths ?? {}) } : undefined;
  } catch (error) {
    throw new BuildError(`${name}: ${(error as Error).message} Correct the file.`);
  }
}
