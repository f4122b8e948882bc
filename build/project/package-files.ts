import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { normalizePath } from "./normalize-path.ts";

/** The absolute path of one of this package's own files. */
export function packageFile(path: string): string {
  return normalizePath(fileURLToPath(new URL(`../../${path}`, import.meta.url)));
}

export function findPackageModule(pathWithoutExtension: string): string | undefined {
  return [".ts", ".tsx"].map((extension) => packageFile(pathWithoutExtension + extension)).find(existsSync);
}
