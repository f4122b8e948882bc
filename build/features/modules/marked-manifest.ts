import { existsSync, readFileSync } from "node:fs";
import type { Plugin } from "vite";
import { packageFile } from "../../project/package-files.ts";

/**
 * The RSC plugin reads the package.json of the working directory while it is configured, and fails on a byte-order mark,
 * which npm allows. It is shown ours for that moment. This can go when `vitefu` drops the mark.
 */
export function toleratesMarkedManifest(): Plugin[] {
  const cwd = process.cwd();
  if (!existsSync("package.json") || !readFileSync("package.json", "utf8").startsWith("\uFEFF")) return [];
  return [
    { name: "selvage:leave-root", config: { order: "pre", handler: () => process.chdir(packageFile("")) } },
    { name: "selvage:return-to-root", config: { order: "post", handler: () => process.chdir(cwd) } },
  ];
}
