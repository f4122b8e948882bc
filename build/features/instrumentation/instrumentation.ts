import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { lazyImports, virtualModule } from "../../bundling/data-module.ts";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { findRootFile } from "../../project/source-file.ts";
import { telemetry } from "./telemetry.ts";

/** The specifiers of what config plugins inject, and then of the app's own file. */
function modulesOf(project: Project, injected: string[], name: string): string[] {
  const locate = (entry: string) =>
    entry.startsWith(".") || existsSync(resolve(project.root, entry)) ? resolve(project.root, entry) : entry;
  return [...injected.map(locate), findRootFile(project, name)].filter((path) => path !== undefined);
}

/** What the browser runs before it hydrates. */
function clientStart(project: Project): Plugin {
  const hooks = modulesOf(project, project.config.instrumentationClientInject, "instrumentation-client");
  let usesScripts = project.mode === "development";
  const source = () =>
    [
      ...hooks.map((specifier, index) => `import * as hooks${index} from ${JSON.stringify(specifier)};`),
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

export function instrumentation({ project }: BuildContext): Feature {
  const modules = modulesOf(project, project.config.instrumentationInject, "instrumentation");
  const hasInstrumentation = modules.length > 0;
  const hooks = telemetry(project, hasInstrumentation);
  return {
    plugins: [clientStart(project), hooks.plugin],
    describe: (environment) => ({
      hasInstrumentation,
      clientTraceKeys: project.config.clientTraceMetadata,
      loadInstrumentation: environment === "rsc" && hasInstrumentation ? lazyImports(modules) : undefined,
      ...hooks.describe(environment),
    }),
  };
}
