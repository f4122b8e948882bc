// Vite calls `initAsyncCompiler`, which came with Sass 1.70. With an older Sass, Vite gets this module in its place.
import module from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { BuildError } from "../../messages/build-error.ts";
import { isAtLeast } from "../../project/dependencies/installed.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import { findPackage, manifestOf } from "../../project/dependencies/packages.ts";

let older: { root: string; version: string } | undefined;

export function adaptOlderSass(root: string): void {
  const folder = findPackage("sass", root);
  const version = folder && String(manifestOf(folder).version);
  if (older || !version || isAtLeast(version, "1.70.0")) return;
  older = { root, version };
  const start = `${pathToFileURL(folder).href}/`;
  module.registerHooks({
    resolve: (specifier, context, nextResolve) =>
      nextResolve(specifier.startsWith(start) ? import.meta.url : specifier, context),
  });
}

export async function initAsyncCompiler(): Promise<object> {
  const { root, version } = older!;
  const { compileStringAsync } = module.createRequire(join(root, "package.json"))("sass");
  if (compileStringAsync) return { compileStringAsync, dispose() {} };
  throw new BuildError(`Sass ${version} is too old: 1.45 is needed. Run \`${packageManagerOf(root).addDev} sass@1\`.`);
}
