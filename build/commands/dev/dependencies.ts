import { readFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import { type Alias, type DevEnvironment, esmExternalRequirePlugin, type Plugin } from "vite";
import { isCommonJs } from "../../bundling/commonjs.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { NODE_GLOBALS, nodeModulesInBrowser } from "../../features/modules/node-in-browser.ts";
import { reactFile } from "../../features/react/react-builds.ts";

const FLIGHT_CLIENT = "react-server-dom-webpack/client.browser";
const REACT = ["react", "react-dom", "react-dom/client", "react/jsx-runtime", "react/jsx-dev-runtime", FLIGHT_CLIENT];

/** Vite's bundler of dependencies follows aliases, and not our plugins. */
function reactAliases({ client, flightDir }: BuildContext["react"]): Alias[] {
  const sources = Object.entries(client).flatMap(([name, { exports }]) =>
    Object.keys(exports).map((path) => name + path.slice(1)),
  );
  return [
    { find: FLIGHT_CLIENT, replacement: `${flightDir}/client.browser.js` },
    ...sources.map((source) => ({
      find: new RegExp(`^${source}(\\.js)?$`),
      replacement: reactFile(client, source, ["browser"]) ?? source,
    })),
  ];
}

/**
 * Lets Vite bundle only CommonJS, and only for the browser. Server components refer to single files of a package, so a
 * bundle of it would be a second copy, with React contexts of its own.
 */
export function dependencies(context: BuildContext): Plugin {
  const { project } = context;
  const commonJs = new Map<string, boolean>();
  return {
    name: "selvage:dev-dependencies",
    config: () => ({ resolve: { alias: reactAliases(context.react) } }),
    configEnvironment: {
      order: "post",
      handler(name, environment) {
        environment.optimizeDeps =
          name === "client"
            ? {
                entries: [],
                include: REACT,
                rolldownOptions: {
                  // Otherwise a file gains exports when a later package shares it, and Vite goes on serving the old one.
                  preserveEntrySignatures: "strict",
                  transform: { inject: NODE_GLOBALS },
                  plugins: [esmExternalRequirePlugin({ external: [/^next(\/|$)/] }), nodeModulesInBrowser(context)],
                },
              }
            : { noDiscovery: true, include: [] };
      },
    },
    resolveId: {
      order: "pre",
      filter: { id: /^[@\w][^:]*$|\.c?js$/ },
      async handler(source, importer = "", options) {
        const { name, depsOptimizer } = this.environment as DevEnvironment;
        if (name !== "client" || !depsOptimizer || REACT.includes(source) || /^next(\/|$)/.test(source))
          return undefined;
        // Vite bundles nothing that is imported from inside a package.
        const from = isAbsolute(importer) ? importer : join(project.root, "index.js");
        const found = await this.resolve(
          source,
          from.includes("/node_modules/") || /^[./]/.test(source) ? from : join(dirname(from), "node_modules/index.js"),
          options,
        );
        const file = found?.id.replace(/\?.*/, "") ?? "";
        if (!/^(?!\0).*\/node_modules\/.*\.c?js$/.test(file)) return found;
        if (!commonJs.has(file)) commonJs.set(file, isCommonJs(readFileSync(file, "utf8")));
        if (!commonJs.get(file)) return found;
        const id = relative(project.root, file).replace(/^[./]+/, "");
        return depsOptimizer.getOptimizedDepId(depsOptimizer.registerMissingImport(id, file));
      },
    },
  };
}
