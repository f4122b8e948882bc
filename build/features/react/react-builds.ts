import type { Plugin } from "vite";
import { packageFile } from "../../project/package-files.ts";
import { findReact, FLIGHT } from "../../project/react.ts";

/**
 * Gives everyone the app's own Flight packages, and on the server their Node builds: those write to a plain sink, which
 * costs far less in workerd than web streams do. React allows only one Flight server to load, so all must agree.
 */
export function reactBuilds(root: string): Plugin {
  const { flightDir, domDir } = findReact(root);
  return {
    name: "selvage:react-builds",
    enforce: "pre",
    transform: {
      filter: { id: /\/cjs\/react-[\w-]+\.node\.production\.js$/ },
      handler(code) {
        const lighter = JSON.stringify(packageFile("worker/render/node-modules.ts"));
        return {
          code: code.replace(/require\("(util|crypto|stream)"\)/g, (_, name) => `require(${lighter}).${name}`),
          map: null,
        };
      },
    },
    resolveId: {
      order: "pre",
      filter: {
        id: /^(@vitejs\/plugin-rsc\/vendor\/react-server-dom\/|react-server-dom-webpack\/|react-dom\/(server|static)\.node$)/,
      },
      handler(source, importer) {
        if (source.startsWith("react-dom/")) {
          // The public entry also loads the legacy renderer, which we never call.
          const isOurs = this.environment.mode === "build" && importer?.startsWith(packageFile("worker/"));
          return isOurs ? `${domDir}/cjs/react-dom-server.node.production.js` : undefined;
        }
        const name = source.slice(source.lastIndexOf("/") + 1).split(".")[0];
        if (this.environment.name !== "client") return `${flightDir}/${name}.node.js`;
        // In development the browser gets the copy that Vite has bundled under this name.
        return this.environment.mode === "dev"
          ? this.resolve(`${FLIGHT}/client.browser`, importer)
          : `${flightDir}/${name}.browser.js`;
      },
    },
  };
}
