import { statSync } from "node:fs";
import { posix } from "node:path";
import type { DevEnvironment, Plugin, Rolldown } from "vite";
import { isRecord } from "../../../../protocol/json.ts";
import { OWN_SOURCE, PACKAGES } from "../../../bundling/transforms.ts";
import { manifestOf, owningPackage } from "../../../project/dependencies/packages.ts";

const isLibrary = (importer: string): boolean => PACKAGES.test(importer) || OWN_SOURCE.test(importer);

/** The files of one package get the same answer for the name of another. It must be the first plugin. */
export function rememberPackages(): Plugin {
  const answers = new Map<string, Promise<Rolldown.ResolvedId | null>>();
  return {
    name: "selvage:dev-remember-packages",
    enforce: "pre",
    resolveId: {
      order: "pre",
      filter: { id: /^[@\w][^:]*$|^virtual:selvage\// },
      handler(source, importer = "", options) {
        // A plugin that asks again from a made-up importer would wait for its own answer.
        const isModule = (this.environment as DevEnvironment).moduleGraph.getModuleById(importer)?.file === importer;
        if (!isModule || !isLibrary(importer) || options.custom || options.kind) return undefined;
        const key = `${this.environment.name} ${owningPackage(importer)?.folder} ${source}`;
        if (!answers.has(key)) answers.set(key, this.resolve(source, importer, options));
        return answers.get(key)!.then(
          (found) => found ?? void answers.delete(key),
          (error) => {
            answers.delete(key);
            throw error;
          },
        );
      },
    },
  };
}

/** Most imports of a package name a file beside them in full, and need no resolver. Nor does the id of a module. */
export function filesBeside(): Plugin {
  const swapsFiles = new Map<string, boolean>();
  return {
    name: "selvage:dev-files-beside",
    enforce: "pre",
    resolveId: {
      filter: { id: /^(\.\.?|\/(?!@)[^?]+\/node_modules)\/[^?]*\.([cm]?js|tsx?)$/ },
      handler(source, importer = "") {
        if (source.startsWith("/"))
          return (this.environment as DevEnvironment).moduleGraph.getModuleById(source) ? source : undefined;
        if (!isLibrary(importer) || importer.startsWith("\0")) return undefined;
        if (this.environment.name === "client") {
          const owner = owningPackage(importer)?.folder ?? "";
          if (!swapsFiles.has(owner)) swapsFiles.set(owner, isRecord(manifestOf(owner).browser));
          if (swapsFiles.get(owner)) return undefined;
        }
        const file = posix.join(importer, "..", source);
        return statSync(file, { throwIfNoEntry: false })?.isFile() ? file : undefined;
      },
    },
  };
}
