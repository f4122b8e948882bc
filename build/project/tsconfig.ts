import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { createPathsMatcher, parseTsconfig, type TsConfigJson } from "get-tsconfig";
import { BuildError } from "../messages/build-error.ts";
import type { Site } from "./project.ts";
import { readUtf8 } from "./read-text.ts";
import { parseJsonc } from "./wrangler/wrangler-file.ts";

export interface Tsconfig {
  /** From the project's root. */
  name: string;
  compilerOptions: TsConfigJson.CompilerOptions;
  /** The absolute paths that an import may mean, if there are `paths` or a `baseUrl`. */
  match: ((source: string) => string[]) | undefined;
}

/** The file that `typescript.tsconfigPath` names, or else tsconfig.json or jsconfig.json. */
export function readTsconfig({ root, config, configFile }: Site): Tsconfig | undefined {
  const wanted = posix.normalize(config.typescript.tsconfigPath || "tsconfig.json");
  const name = [wanted, "jsconfig.json"].find((file) => existsSync(resolve(root, file)));
  if (name !== wanted && wanted !== "tsconfig.json")
    throw new BuildError(
      `${configFile}: \`typescript.tsconfigPath\` names ${wanted}, which does not exist. Give its path from the app's root.`,
    );
  if (!name) return undefined;
  const path = resolve(root, name);
  // The library passes over faults in the syntax, and with them over the aliases.
  parseJsonc(path, readUtf8(path));
  try {
    const parsed = parseTsconfig(path);
    return {
      name,
      compilerOptions: parsed.compilerOptions ?? {},
      match: createPathsMatcher({ path, config: parsed }) ?? undefined,
    };
  } catch (error) {
    throw new BuildError(`${name}: ${(error as Error).message} Correct the file.`);
  }
}
