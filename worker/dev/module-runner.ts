import { env, waitUntil } from "cloudflare:workers";
import {
  type EvaluatedModuleNode,
  type ModuleEvaluator,
  ModuleRunner,
  type ModuleRunnerTransport,
} from "vite/module-runner";
import {
  DEV_EVAL_BINDING,
  DEV_SERVER_BINDING,
  type DevChanges,
  type DevModule,
  type DevModules,
  type DevQuestion,
} from "../../protocol/dev/messages.ts";
import { loosenSnapshots } from "../node/snapshots.ts";
import { installCompiling } from "./compile.ts";

interface UnsafeEval {
  eval(code: string, name?: string): (...values: unknown[]) => Promise<void>;
  newWasmModule(bytes: Uint8Array): WebAssembly.Module;
}

interface Environment {
  runner: ModuleRunner;
  /** The code that the server has sent, by URL. A module that must run again needs no new trip. */
  sent: Map<string, DevModule>;
  failed: Set<EvaluatedModuleNode>;
}

const bindings = env as unknown as { [DEV_SERVER_BINDING]: Fetcher; [DEV_EVAL_BINDING]: UnsafeEval };
const environments = new Map<string, Environment>();
const KEEP_ALIVE_MS = 20_000;
let version = -1;

async function ask<Answer>(question: DevQuestion): Promise<Answer> {
  return (
    await bindings[DEV_SERVER_BINDING].fetch("http://dev/", { method: "POST", body: JSON.stringify(question) })
  ).json();
}

const evaluate = (code: string, name?: string) => bindings[DEV_EVAL_BINDING].eval(code, name);

function createEnvironment(environment: string): Environment {
  const [sent, failed] = [new Map<string, DevModule>(), new Set<EvaluatedModuleNode>()];
  const evaluator: ModuleEvaluator = {
    async runInlinedModule(context, code, module) {
      try {
        await evaluate(
          `"use strict";async (${Object.keys(context)})=>{{${code}\n}}`,
          module.id,
        )(...Object.values(context));
      } catch (error) {
        failed.add(module);
        throw error;
      }
    },
    runExternalModule: (id) => import(/* @vite-ignore */ id),
  };
  const transport: ModuleRunnerTransport = {
    async invoke(invoke) {
      const { name, data } = (invoke as { data: { name: string; data: [string, string, { cached?: boolean }?] } }).data;
      if (name === "getBuiltins") return { result: [] };
      const [url, importer, options] = data;
      if (/^(node|cloudflare):/.test(url) || (url[0] !== "/" && process.getBuiltinModule(url)))
        return { result: { externalize: url, type: "builtin" } };
      // `loadEntry` has already dropped every module that changed.
      if (options?.cached) return { result: { cache: true } };
      if (!sent.has(url)) {
        const { modules, error } = await ask<DevModules>({ environment, url, importer });
        for (const [address, module] of Object.entries(modules)) sent.set(address, module);
        if (error)
          return { error: error.code === "ERR_MODULE_NOT_FOUND" ? { ...error, code: "MODULE_NOT_FOUND" } : error };
      }
      return { result: { ...sent.get(url), invalidate: false } };
    },
  };
  const runner = new ModuleRunner({ transport, hmr: false, sourcemapInterceptor: "prepareStackTrace" }, evaluator);
  return { runner, sent, failed };
}

function importModule(environment: string, id: string): Promise<Record<string, unknown>> {
  if (!environments.has(environment)) environments.set(environment, createEnvironment(environment));
  return environments.get(environment)!.runner.import(id);
}

function forget({ runner: { evaluatedModules: modules }, sent, failed }: Environment, urls: string[]): void {
  const stale = new Set<EvaluatedModuleNode | undefined>(failed);
  for (const url of urls) {
    stale.add(modules.getModuleById(sent.get(url)?.id ?? ""));
    sent.delete(url);
  }
  failed.clear();
  for (const module of stale) for (const id of module?.importers ?? []) stale.add(modules.getModuleById(id));
  for (const module of stale) if (module) modules.invalidateModule(module);
}

/** The exports of the Worker's entry, with the app's latest code. */
export async function loadEntry(id: string): Promise<Record<string, unknown>> {
  // Requests wait for modules that other requests are loading, and workerd ends one that has no I/O of its own.
  waitUntil(scheduler.wait(KEEP_ALIVE_MS));
  const changes = await ask<DevChanges>({ since: version });
  if (changes.version > version) for (const [name, it] of environments) forget(it, changes.urls[name]!);
  version = Math.max(version, changes.version);
  return importModule("rsc", id);
}

// Loading this module, as loggers do, gives `console` a `createTask` that throws. React calls it if it is there.
Reflect.deleteProperty(process.getBuiltinModule("node:console")!, "createTask");
loosenSnapshots();
installCompiling(evaluate);

Object.assign(globalThis, {
  // The name by which Vite's plugin for server components reaches the other environment.
  __VITE_ENVIRONMENT_RUNNER_IMPORT__: importModule,
  // React rebuilds the stacks of server components with it.
  eval: (code: string) => evaluate(code),
  __selvageEvaluate: evaluate,
  __selvageCompileWasm: (base64: string) => bindings[DEV_EVAL_BINDING].newWasmModule(Buffer.from(base64, "base64")),
});
