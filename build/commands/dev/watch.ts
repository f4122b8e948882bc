import { isBuiltin } from "node:module";
import { relative } from "node:path";
import { normalizePath, type ViteDevServer } from "vite";
import { BuildError } from "../../messages/build-error.ts";
import type { Setup } from "../../assembly/setup.ts";
import type { ReadFiles } from "./workerd/read-files.ts";

const SETTINGS = /^(next\.config\.\w+|\.env(\..+)?|[jt]sconfig\.json|wrangler\.\w+|\.dev\.vars|package\.json)$/;
const PROXY = /^(src\/)?(proxy|middleware)\.\w+$/;
const HOOKS = /^(src\/)?(selvage\.worker|instrumentation(-client)?|mdx-components)\.\w+$/;
const ROUTES = /^(public|(src\/)?(app|pages))\//;
/** The route table holds their size, hash and exports. */
const DESCRIBED = /^public\/|\/(favicon|(apple-)?icon|(opengraph|twitter)-image|sitemap)\d*\.[^/]+$/;

const GENERATED = "\0virtual:selvage/";

interface Remedies {
  restart(): Promise<void>;
  /** Starts the Worker anew, with the files that the app now reads. */
  startWorker(): Promise<unknown>;
}

/** Follows the changes that Vite cannot: those to the routes, the proxy, files that are served or read, and the settings. */
export function watchProject(server: ViteDevServer, setup: Setup, readFiles: ReadFiles, remedies: Remedies): void {
  const { client, rsc, ssr } = server.environments;
  const { root } = setup.context.project;
  let work = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  /** Whether each file was only edited. */
  let changes = new Map<string, boolean>();

  function rescan(): void {
    setup.rescan();
    for (const { moduleGraph } of [rsc!, ssr!]) {
      for (const [id, module] of moduleGraph.idToModuleMap)
        if (id.startsWith(GENERATED)) moduleGraph.invalidateModule(module);
    }
  }

  /** A new file may be the one that an import was naming in vain. Returns whether there was such an import. */
  function retryImports(): boolean {
    const leadsNowhere = (url: string) => !/^(\/|cloudflare:)/.test(url) && !isBuiltin(url);
    const lacking = [rsc!, ssr!].flatMap(({ moduleGraph }) =>
      [...moduleGraph.idToModuleMap.values()]
        .filter(({ transformResult }) => transformResult?.deps?.some(leadsNowhere))
        .map((module) => moduleGraph.invalidateModule(module)),
    );
    return lacking.length > 0;
  }

  async function follow(changed: [path: string, isEdit: boolean][]): Promise<void> {
    const touches = (test: (file: string, isEdit: boolean) => boolean) =>
      changed.some(([path, isEdit]) => test(normalizePath(relative(root, path)), isEdit));
    if (touches((file, isEdit) => SETTINGS.test(file) || (!isEdit && HOOKS.test(file)))) return remedies.restart();
    const isRerouted = touches(
      (file, isEdit) => PROXY.test(file) || (ROUTES.test(file) && (!isEdit || DESCRIBED.test(file))),
    );
    if (isRerouted) rescan();
    const isReread = readFiles.areChangedBy(changed);
    if (isReread) await remedies.startWorker();
    const isRetried = touches((_, isEdit) => !isEdit) && retryImports();
    if (isRerouted || isReread || isRetried) client.hot.send("rsc:update", {});
  }

  function fail(error: Error): void {
    console.error(error instanceof BuildError ? `Error: ${error.message}` : error);
    client.hot.send({ type: "error", err: { message: error.message, stack: "" } });
  }

  server.watcher.on("all", (event, path) => {
    // At once, because tabs are about to ask for the page.
    if (event === "change" && readFiles.readsMore(path)) remedies.startWorker().catch(fail);
    changes.set(path, event === "change" && changes.get(path) !== false);
    // A move or a checkout comes as many events.
    clearTimeout(timer);
    timer = setTimeout(() => {
      const changed = [...changes];
      changes = new Map();
      work = work.then(() => follow(changed)).catch(fail);
    }, 50);
  });
}
