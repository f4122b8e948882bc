import type { Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { FOREIGN_SCRIPT, isScan, SCRIPT } from "../../bundling/transforms.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";
import { findRootFile, SourceFile } from "../../project/source-file.ts";

const OF_REACT = /^(react(-dom|-server-dom-webpack)?|scheduler|@vitejs\/plugin-rsc)$/;

/**
 * Modules must run in the order of their imports, whichever chunks they share. Holding them to that costs every visitor
 * over a kilobyte, so the browser's bundle does without if its modules only declare things. The scan has seen them all.
 */
export function executionOrder({ project, pages }: BuildContext): Plugin {
  const { root, config } = project;
  let matters = Boolean(
    pages || findRootFile(project, "instrumentation-client") || config.instrumentationClientInject.length,
  );

  const isStrict = ({ name }: { name: string }) => matters || name !== "client";

  function mayHaveEffects(code: string, id: string): boolean {
    if (id.includes("/node_modules/")) return !OF_REACT.test(owningPackage(id)?.name ?? "");
    // What is loaded lazily may be left out of the server's graph.
    if (!SCRIPT.test(id) || /\b(import|require)\(/.test(code)) return true;
    const statements = SourceFile.attempt(root, id, code)?.program.body;
    return (
      statements?.some((node) => !/Declaration$|^Empty/.test(node.type) && !("directive" in node && node.directive)) ??
      true
    );
  }

  return {
    name: "selvage:execution-order",
    apply: "build",
    enforce: "pre",
    transform: {
      filter: { id: FOREIGN_SCRIPT },
      handler(code, id) {
        if (this.environment.name === "ssr" && isScan(this.environment)) matters ||= mayHaveEffects(code, id);
      },
    },
    options(options) {
      // Only the modules that are at risk pay for it.
      return { ...options, experimental: { ...options.experimental, onDemandWrapping: isStrict(this.environment) } };
    },
    outputOptions(options) {
      return { ...options, strictExecutionOrder: isStrict(this.environment) };
    },
  };
}
