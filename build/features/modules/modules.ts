import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { settingsFor } from "../../bundling/transforms.ts";
import { aliases, providedPackages } from "./aliases.ts";
import { configuredPaths, extensionOrder, jsxInJavaScript } from "./app-source.ts";
import { binaryModules } from "./binary-modules.ts";
import { commonJsClientModules } from "./commonjs-client.ts";
import { toleratesMarkedManifest } from "./marked-manifest.ts";
import { executionOrder } from "./execution-order.ts";
import { folderIndex } from "./folder-index.ts";
import { missingExports } from "./missing-exports.ts";
import { missingModules } from "./missing-modules.ts";
import { nodeGlobalsInBrowser, nodeModulesInBrowser } from "./node-in-browser.ts";
import { sloppyMode } from "./sloppy-mode.ts";

/** How imports are resolved. */
export function modules(context: BuildContext): Feature {
  const { project } = context;
  const configuredGlobals: Plugin = {
    name: "selvage:configured-globals",
    configEnvironment(name) {
      const { defines, provides } = settingsFor(project, { name });
      return { define: defines, build: { rolldownOptions: { transform: { inject: provides } } } };
    },
  };
  return {
    plugins: [
      executionOrder(context),
      toleratesMarkedManifest(),
      aliases(project, "aliases"),
      providedPackages(),
      nodeModulesInBrowser(context),
      nodeGlobalsInBrowser,
      configuredGlobals,
      binaryModules(),
      configuredPaths(project),
      extensionOrder(project),
      folderIndex,
      aliases(project, "fallbacks"),
      missingModules(context),
      missingExports(context),
    ],
  };
}

/** Turns what is no plain ES module into one. It comes after every feature that reads the source as it was written. */
export function moduleFormats({ project }: BuildContext): Feature {
  return { plugins: [jsxInJavaScript(project), commonJsClientModules(), sloppyMode(project.root)] };
}
