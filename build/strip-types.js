import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "rolldown/utils";

const packageRoot = new URL("..", import.meta.url).href;

/** @type {import("node:module").LoadHookSync} */
export function load(url, context, nextLoad) {
  if (!url.startsWith(packageRoot) || !/^(build|protocol)\/.*\.ts$/.test(url.slice(packageRoot.length))) {
    return nextLoad(url, context);
  }
  const path = fileURLToPath(url);
  const { code } = transformSync(path, readFileSync(path, "utf8"), { tsconfig: false });
  return { format: "module", source: code, shortCircuit: true };
}
