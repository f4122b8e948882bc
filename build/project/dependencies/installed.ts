import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { normalizePath } from "../normalize-path.ts";
import { readText } from "../read-text.ts";

export interface Installed {
  dir: string;
  version: string;
  exports: Record<string, unknown>;
}

/** The package that code in the folder `from` gets under this name. */
export function findInstalled(name: string, from: string): Installed | undefined {
  let manifest: string;
  try {
    manifest = createRequire(join(from, "package.json")).resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
  const { version = "0.0.0", exports = {} } = JSON.parse(readText(manifest)) as Partial<Installed>;
  return { dir: normalizePath(dirname(manifest)), version, exports };
}

/** `wanted` is a release. A prerelease comes before the release of its number. */
export function isAtLeast(version: string, wanted: string): boolean {
  const own = version.replace(/[-+].*/, "").split(".");
  const order = wanted.split(".").reduce((found, part, index) => found || Number(own[index] ?? 0) - Number(part), 0);
  return order > 0 || (order === 0 && !version.includes("-"));
}
