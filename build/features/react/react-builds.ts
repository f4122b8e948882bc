import type { Plugin } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import { isAtLeast } from "../../project/dependencies/installed.ts";
import { packageFile } from "../../project/package-files.ts";
import type { ChosenReact, ReactCopy } from "../../project/dependencies/react.ts";

const REACT = /^(react(?:-dom)?)(\/[\w./-]+)?$/;

function pick(target: unknown, conditions: string[]): string | undefined {
  if (!isRecord(target)) return typeof target === "string" ? target : undefined;
  const condition = Object.keys(target).find((name) => name === "default" || conditions.includes(name));
  return condition && pick(target[condition], conditions);
}

/** The file of this copy that an import such as `react-dom/client` means. */
function reactFile(copy: ReactCopy, source: string, conditions: string[]): string | undefined {
  const [, name, path = ""] = REACT.exec(source)!;
  const { dir, exports } = copy[name as keyof ReactCopy];
  const file = pick(exports[`.${path}`] ?? exports[`.${path.replace(/\.js$/, "")}`], conditions);
  return file && dir + file.slice(1);
}

/** Gives the app and every package the chosen React, whichever one is installed beside them. */
export function oneReact({ server, client }: ChosenReact): Plugin {
  return {
    name: "selvage:one-react",
    enforce: "pre",
    resolveId: {
      order: "pre",
      filter: { id: REACT },
      handler(source, importer) {
        const { name, mode } = this.environment;
        const copy = name === "rsc" ? server : client;
        const isOurRenderer = mode === "build" && importer?.startsWith(packageFile("worker/"));
        // The public entry also loads the legacy renderer, which we never call.
        if (isOurRenderer && /^react-dom\/(server|static)\.node$/.test(source)) {
          const suffix = isAtLeast(copy.react.version, "18.4.0") ? "js" : "min.js";
          return `${copy["react-dom"].dir}/cjs/react-dom-server.node.production.${suffix}`;
        }
        const conditions =
          name === "client" ? ["browser"] : ["workerd", "worker", ...(name === "rsc" ? ["react-server"] : [])];
        // React 18 has no such entry, and `pages/` never loads the code that imports it.
        return (
          reactFile(copy, source, conditions) ?? reactFile(copy, source.replace("/static.", "/server."), conditions)
        );
      },
    },
  };
}

/**
 * Gives everyone the same Flight package, and on the server React's Node builds: those write to a plain sink, which
 * costs far less in workerd than web streams do. React allows only one Flight server to load, so all must agree.
 */
export function reactBuilds({ flightDir }: ChosenReact): Plugin {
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
      filter: { id: /^(@vitejs\/plugin-rsc\/vendor\/react-server-dom|react-server-dom-webpack)\// },
      handler(source) {
        const name = source.slice(source.lastIndexOf("/") + 1).split(".")[0];
        return `${flightDir}/${name}.${this.environment.name === "client" ? "browser" : "node"}.js`;
      },
    },
  };
}
