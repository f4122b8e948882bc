import { existsSync } from "node:fs";
import { join } from "node:path";
import { readUtf8 } from "../read-text.ts";
import { parseJsonc } from "../wrangler/wrangler-file.ts";

/** The package.json of this folder, which is empty if there is none. */
export function readManifest(folder: string): Record<string, unknown> {
  const path = join(folder, "package.json");
  return existsSync(path) ? parseJsonc(path, readUtf8(path)) : {};
}
