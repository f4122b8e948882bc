import type { DevEnvironment, EnvironmentModuleNode } from "vite";
import type { DevChanges, DevModule, DevModules } from "../../../../protocol/dev/messages.ts";
import { libraryAt, tableUrl, urlOfFile } from "../libraries/compile.ts";
import { packsFor } from "../libraries/packs.ts";

const quote = JSON.stringify;
const load = (url: string): string => `__vite_ssr_import__(${quote(url)})`;

/** A list of stylesheets is made from the modules that have been compiled, so it waits until it is asked for. */
const isEarly = (url: string): boolean => url.startsWith("/") && !url.includes("virtual:vite-rsc/css");

/** Gives the Worker the modules of one environment, each with all that it imports. */
export interface WorkerModules {
  /** The module at this URL, and those below it that the Worker does not have. */
  take(url: string, importer?: string): Promise<DevModules>;
  /** Compiles ahead of the first request. */
  prepare(file: string): Promise<unknown>;
  /** The URLs of the modules that have changed since they were taken. */
  sweep(): DevChanges["urls"][string];
  /** A new Worker has nothing. */
  reset(): void;
}

/** A module that can change, with the result that it had. */
type Version = [node: EnvironmentModuleNode, result: unknown];
type Loaded = { reply: { result: DevModule } | { error: object }; imports: string[]; version?: Version };

/** Vite keeps the result of a module whose own code has not changed. */
const resultOf = (node: EnvironmentModuleNode): unknown =>
  node.transformResult ?? Reflect.get(node, "invalidationState");

export function workerModules(environment: DevEnvironment): WorkerModules {
  const packs = packsFor(environment);
  const table = tableUrl(environment);
  const taken = new Map<string, Version | undefined>();

  async function facade(url: string): Promise<[code: string, imports: string[]]> {
    const needs = await packs.needsOf(url);
    const lines = [
      `const { namespaceOf, provide, withhold } = await ${load(table)};`,
      ...needs.packs.map((pack) => `await ${load(pack)};`),
      ...needs.others.map(
        (it) =>
          `await ${load(it)}.then((value) => provide(${quote(it)}, value), (error) => withhold(${quote(it)}, error));`,
      ),
      `const whole = namespaceOf(${quote(url)});`,
      `Object.setPrototypeOf(__vite_ssr_exports__, whole);`,
      `for (const name of Object.keys(whole)) __vite_ssr_exportName__(name, () => whole[name]);`,
    ];
    return [lines.join("\n"), [table, ...needs.packs, ...needs.others]];
  }

  async function fromLibrary(url: string): Promise<Loaded | undefined> {
    const loaded = (id: string, code: string, imports: string[]) => ({ reply: { result: { id, url, code } }, imports });
    const pack = packs.contents.get(url);
    if (pack) return loaded(url, `(await ${load(table)}).define(${pack}, __vite_ssr_dynamic_import__);`, [table]);
    const library = await libraryAt(environment, url);
    if (!library) return undefined;
    const { file, code, imported, urls, isPacked } = library;
    const imports = imported.map((name) => urls[name]!);
    return isPacked ? loaded(file, ...(await facade(url))) : loaded(file, code, imports);
  }

  async function fromVite(url: string, importer?: string): Promise<Loaded> {
    const call = {
      type: "custom",
      event: "vite:invoke",
      data: { name: "fetchModule", id: "send", data: [url, importer] },
    };
    const reply = (await environment.hot.handleInvoke(call as never)) as Loaded["reply"];
    const node = "result" in reply ? environment.moduleGraph.getModuleById(reply.result.id) : undefined;
    return { reply, imports: node?.transformResult?.deps ?? [], version: node && [node, node.transformResult] };
  }

  async function loadOne(url: string, importer?: string): Promise<Loaded> {
    try {
      return (await fromLibrary(url)) ?? (await fromVite(url, importer));
    } catch (error) {
      return { reply: { error: { ...(error as object), message: (error as Error).message } }, imports: [] };
    }
  }

  async function gather(start: string, importer?: string): Promise<Map<string, Loaded>> {
    const found = new Map<string, Loaded>();
    const seen = new Set([start]);
    async function visit(url: string, from?: string): Promise<void> {
      const loaded = await loadOne(url, from);
      found.set(url, loaded);
      const next = loaded.imports.filter((it) => isEarly(it) && !taken.has(it) && !seen.has(it) && seen.add(it));
      await Promise.all(next.map((it) => visit(it, loaded.version?.[0].file ?? undefined)));
    }
    await visit(start, importer);
    return found;
  }

  return {
    prepare: (file) => gather(urlOfFile(environment, file)),
    reset: () => taken.clear(),
    async take(start, importer) {
      const found = await gather(start, importer);
      const modules: DevModules["modules"] = {};
      for (const [url, { reply, version }] of found) {
        if (!("result" in reply)) continue;
        modules[url] = reply.result;
        taken.set(url, version);
      }
      const { reply } = found.get(start)!;
      return { modules, error: "error" in reply ? reply.error : undefined };
    },
    sweep() {
      const changed = [...taken].filter(([, was]) => was && resultOf(was[0]) !== was[1]).map(([url]) => url);
      for (const url of changed) taken.delete(url);
      return changed;
    },
  };
}
