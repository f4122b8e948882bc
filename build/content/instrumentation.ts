import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "vite";
import { virtualModule } from "../bundle/data-module.ts";
import { packageFile } from "../bundle/package-files.ts";
import type { Project } from "../config/project.ts";
import { findRootFile } from "../config/source-file.ts";

/** The quoted specifiers of what config plugins inject, and then of the app's own file. */
function modulesOf(project: Project, injected: string[], name: string): string[] {
  const locate = (entry: string) =>
    entry.startsWith(".") || existsSync(resolve(project.root, entry)) ? resolve(project.root, entry) : entry;
  return [...injected.map(locate), findRootFile(project, name)].filter(Boolean).map((path) => JSON.stringify(path));
}

/** The value of the export `loadInstrumentation`. */
export function serverInstrumentation(project: Project): string | undefined {
  const imports = modulesOf(project, project.config.instrumentationInject, "instrumentation").map(
    (specifier) => `import(${specifier})`,
  );
  return imports.length > 0 ? `() => Promise.all([${imports}])` : undefined;
}

/** What the browser runs before it hydrates. */
export function clientStart(project: Project): Plugin {
  const hooks = modulesOf(project, project.config.instrumentationClientInject, "instrumentation-client");
  let usesScripts = project.mode === "development";
  const source = () =>
    [
      ...hooks.map((specifier, index) => `import * as hooks${index} from ${specifier};`),
      `export const clientHooks = ${hooks.length > 0 ? `[${hooks.map((_, index) => `{ ...hooks${index} }`)}]` : undefined};`,
      usesScripts
        ? `export { runEarlyScripts as beforeHydration } from ${JSON.stringify(packageFile("client/content/early-scripts.ts"))};`
        : "export const beforeHydration = undefined;",
    ].join("\n");
  return {
    ...virtualModule("virtual:selvage/client-start", source),
    buildEnd() {
      usesScripts ||= this.getModuleInfo(packageFile("client/api/script.tsx")) !== null;
    },
  };
}
