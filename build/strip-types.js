import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { transformSync } from "rolldown/utils";

const packageRoot = new URL("..", import.meta.url).href;

/** @param {string} url */
const isOwn = (url) => url.startsWith(packageRoot) && /^(build|protocol)\/.*\.ts$/.test(url.slice(packageRoot.length));

/**
 * Our files name each other in full, so Node need not search the disk for each of their many imports.
 *
 * @type {import("node:module").ResolveHookSync}
 */
export function resolve(specifier, context, nextResolve) {
  const { parentURL = "" } = context;
  const url = specifier.startsWith(".") && isOwn(parentURL) ? new URL(specifier, parentURL).href : "";
  return isOwn(url) ? { url, format: "module", shortCircuit: true } : nextResolve(specifier, context);
}

/** @type {import("node:module").LoadHookSync} */
export function load(url, context, nextLoad) {
  if (!isOwn(url)) return nextLoad(url, context);
  const path = fileURLToPath(url);
  const { code } = transformSync(path, readFileSync(path, "utf8"), { tsconfig: false });
  return { format: "module", source: code, shortCircuit: true };
}
