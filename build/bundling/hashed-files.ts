import { hash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import type { BuildContext } from "./context.ts";

/** Gives a file a URL that changes with its bytes, and serves it there. Every bundle that asks gets the same one. */
export function publishFile({ project: { config, mode }, hashedFiles, assetsDir }: BuildContext, file: string): string {
  const bytes = readFileSync(file);
  const stem = basename(file, extname(file)).replace(/[^\w-]+/g, "_");
  const path = `/_next/static/media/${stem}.${hash("sha256", bytes).slice(0, 12)}${extname(file)}`;
  if (mode === "production" && !hashedFiles.has(config.basePath + path)) {
    const target = join(assetsDir, config.basePath, path);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, bytes);
  }
  hashedFiles.set(config.basePath + path, file);
  return ((mode === "production" && config.assetPrefix) || config.basePath) + path;
}
