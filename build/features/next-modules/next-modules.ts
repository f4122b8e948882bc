import { isBuiltin } from "node:module";
import { relative } from "node:path";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { failingBuild, failingOnLoad } from "../../bundling/stand-ins.ts";
import { placeOfText } from "../../messages/place.ts";
import { MODULE_SUPPORT } from "../../project/support/module-support.ts";
import { supportOf } from "../../project/support/option-support.ts";
import { findPackageModule, packageFile } from "../../project/package-files.ts";
import { targetOfInternal } from "./next-internals.ts";

/** `next/x` is `worker/api/x` in server components, and otherwise, or if there is none, `client/api/x`. */
export function nextModules({ project, warn }: BuildContext): Feature {
  const plugin: Plugin = {
    name: "selvage:next-modules",
    enforce: "pre",
    resolveId: {
      filter: { id: /^next(\/|$)/ },
      handler(source, importer = "", { kind }) {
        const target = targetOfInternal(source) ?? source;
        if (target === "next/package.json") return packageFile("build/project/stand-ins/manifest.json");
        if (!/^next(\/|$)/.test(target))
          return (
            findPackageModule(target) ??
            this.resolve(isBuiltin(target) ? `${target}/` : target, packageFile("package.json"))
          );
        const name = target.slice("next/".length).replace(/\.js$/, "") || "index";
        if (name === "constants") return packageFile("build/project/stand-ins/constants.cjs");
        const [server, client] = [findPackageModule(`worker/api/${name}`), findPackageModule(`client/api/${name}`)];
        const found = this.environment.name === "rsc" ? (server ?? client) : client;
        if (found) return found;
        if (name === "server") return { id: packageFile("worker/http/server-in-client.ts"), moduleSideEffects: false };

        const file = relative(project.root, importer);
        const message = server
          ? `${file}: "${source}" works only on the server, but a client component imports this file. Call it in a server component and pass the result down as a prop.`
          : `${file}: selvage has no module "${source}". ${supportOf(MODULE_SUPPORT, source)?.note ?? "Remove the import."} docs/compatibility.md lists the modules that exist.`;
        // Packages try such imports on paths that may never run, or catch their failure.
        const mayBeUnused =
          importer.includes("/node_modules/") && (kind === "dynamic-import" || kind === "require-call");
        if (mayBeUnused && !server) warn(message);
        if (!mayBeUnused) return failingBuild(message + placeOfText(project.root, importer, source));
        return failingOnLoad(server ? `"${source}" works only on the server.` : message);
      },
    },
  };
  return { plugins: [plugin] };
}
