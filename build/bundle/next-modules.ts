import { relative } from "node:path";
import type { Plugin } from "vite";
import { BuildError } from "../errors.ts";
import { findPackageModule } from "./package-files.ts";

const MISSING = "\0selvage:missing:";

/** `next/x` is `worker/api/x` in server components, and otherwise, or if there is none, `client/api/x`. */
export function nextModules(root: string): Plugin {
  return {
    name: "selvage:next-modules",
    enforce: "pre",
    resolveId: {
      filter: { id: /^next(\/|$)/ },
      handler(source, importer = "") {
        const name = source.slice("next/".length).replace(/\.js$/, "") || "index";
        const [server, client] = [findPackageModule(`worker/api/${name}`), findPackageModule(`client/api/${name}`)];
        const found = this.environment.name === "rsc" ? (server ?? client) : client;
        if (found) return found;
        const file = relative(root, importer);
        // An error thrown here would lose its message on the way through other plugins' resolvers.
        return (
          MISSING +
          encodeURIComponent(
            server
              ? `${file}: "${source}" works only on the server, but a client component imports this file. Call it in a server component and pass the result down as a prop.`
              : `${file}: selvage has no module "${source}". Remove the import; docs/compatibility.md lists the modules that exist.`,
          )
        );
      },
    },
    load: {
      filter: { id: new RegExp(`^${MISSING}`) },
      handler(id) {
        throw new BuildError(decodeURIComponent(id.slice(MISSING.length)));
      },
    },
  };
}
