import { env, waitUntil } from "cloudflare:workers";
import {
  type EvaluatedModuleNode,
  type ModuleEvaluator,
  ModuleRunner,
  type ModuleRunnerTransport,
} from "vite/module-runner";
import { DEV_EVAL_BINDING, DEV_SERVER_BINDING, type DevChanges, type DevQuestion } from "../../protocol/dev.ts";
import { loosenSnapshots } from "../node/snapshots.ts";
import { installCompiling } from "./compile.ts";

interface UnsafeEval {
  eval(code: string, name?: string): (...values: unknown[]) => Promise<void>;
  newWasmModule(bytes: Uint8Array): WebAssembly.Module;
}

const bindings = env as unknown as { [DEV_SERVER_BINDING]: Fetcher; [DEV_EVAL_BINDING]: UnsafeEval };
const runners = new Map<string, ModuleRunner>();
const KEEP_ALIVE_MS = 20_000;
let version = 0;

async function ask<Answer>(question: DevQuestion): Promise<Answer> {
  return (
    await bindings[DEV_SERVER_BINDING].fetch("http://dev/", { method: "POST", body: JSON.stringify(question) })
  ).json();
}

const evaluator: ModuleEvaluator = {
  async runInlinedModule(context, code, module) {
    const run = bindings[DEV_EVAL_BINDING].eval(
      `"use strict";async (${Object.keys(context)})=>{{${code}\n}}`,
      module.id,
    );
    await run(...Object.values(context));
  },
  runExternalModule: (id) => import(/* @vite-ignore */ id),
};

function createRunner(environment: string): ModuleRunner {
  const transport: ModuleRunnerTransport = {
    async invoke(invoke) {
      const { name, data } = (invoke as { data: { name: string; data: [string, string, { cached?: boolean }?] } }).data;
      // `loadEntry` has already dropped every module that changed.
      if (name === "fetchModule" && data[2]?.cached) return { result: { cache: true } };
      return ask({ environment, invoke });
    },
  };
  return new ModuleRunner({ transport, hmr: false, sourcemapInterceptor: "prepareStackTrace" }, evaluator);
}

function importModule(environment: string, id: string): Promise<Record<string, unknown>> {
  if (!runners.has(environment)) runners.set(environment, createRunner(environment));
  return runners.get(environment)!.import(id);
}

function forget({ evaluatedModules: modules }: ModuleRunner, ids: string[]): void {
  const stale = new Set<EvaluatedModuleNode | undefined>();
  for (const [id, module] of modules.idToModuleMap) if (ids.some((start) => id.startsWith(start))) stale.add(module);
  for (const module of stale) for (const id of module?.importers ?? []) stale.add(modules.getModuleById(id));
  for (const module of stale) if (module) modules.invalidateModule(module);
}

/** The exports of the Worker's entry, with the app's latest code. */
export async function loadEntry(id: string): Promise<Record<string, unknown>> {
  // Requests wait for modules that other requests are loading, and workerd ends one that has no I/O of its own.
  waitUntil(scheduler.wait(KEEP_ALIVE_MS));
  const changes = await ask<DevChanges>({ since: version });
  if (changes.version > version) for (const runner of runners.values()) forget(runner, changes.ids);
  version = Math.max(version, changes.version);
  return importModule("rsc", id);
}

// Loading this module, as loggers do, gives `console` a `createTask` that throws. React calls it if it is there.
Reflect.deleteProperty(process.getBuiltinModule("node:console")!, "createTask");
loosenSnapshots();
installCompiling((code) => bindings[DEV_EVAL_BINDING].eval(code));

Object.assign(globalThis, {
  // The name by which Vite's plugin for server components reaches the other environment.
  __VITE_ENVIRONMENT_RUNNER_IMPORT__: importModule,
  // React rebuilds the stacks of server components with it.
  eval: (code: string) => bindings[DEV_EVAL_BINDING].eval(code),
  __selvageCompileWasm: (base64: string) => bindings[DEV_EVAL_BINDING].newWasmModule(Buffer.from(base64, "base64")),
});
