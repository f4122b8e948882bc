import type { BuildContext, Feature } from "../../bundling/context.ts";
import { aliases, providedPackages } from "./aliases.ts";
import { configuredPaths, jsxInJavaScript } from "./app-source.ts";
import { binaryModules } from "./binary-modules.ts";
import { commonJsClientModules } from "./commonjs-client.ts";
import { toleratesMarkedManifest } from "./marked-manifest.ts";
import { nodeGlobalsInBrowser, nodeModulesInBrowser } from "./node-in-browser.ts";

/** How imports are resolved, and what kinds of module there are. */
export function modules(context: BuildContext): Feature {
  const { project } = context;
  return {
    plugins: [
      toleratesMarkedManifest(),
      aliases(project),
      providedPackages(),
      nodeModulesInBrowser(context),
      nodeGlobalsInBrowser,
      binaryModules(),
      configuredPaths(project.root),
    ],
  };
}

/** Turns what is no plain ES module into one. It comes after every feature that reads the source as it was written. */
export function moduleFormats(): Feature {
  return { plugins: [jsxInJavaScript(), commonJsClientModules()] };
}
