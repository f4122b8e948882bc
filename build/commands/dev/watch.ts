import { relative } from "node:path";
import { normalizePath, type ViteDevServer } from "vite";
import type { DevChanges } from "../../../protocol/dev.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Setup } from "../../assembly/setup.ts";

const SETTINGS =
  /^(next\.config\.\w+|\.env(\..+)?|[jt]sconfig\.json|wrangler\.\w+|\.dev\.vars|(src\/)?(proxy|middleware)\.\w+)$/;
const HOOKS = /^(src\/)?(selvage\.worker|instrumentation(-client)?|mdx-components)\.\w+$/;
const ROUTES = /^(public|(src\/)?(app|pages))\//;
/** The route table holds their size, hash and exports. */
const DESCRIBED = /^public\/|\/(favicon|(apple-)?icon|(opengraph|twitter)-image|sitemap)\d*\.[^/]+$/;

const GENERATED = "\0virtual:selvage/";
/** Any edit can change which stylesheets a file imports. */
const STYLE_LISTS = "\0virtual:vite-rsc/css";

/**
 * Follows the changes that Vite cannot: those to the set of routes and public files, and to the settings.
 * Returns the function that tells the Worker which of its modules are out of date.
 */
export function watchProject(
  server: ViteDevServer,
  setup: Setup,
  readPaths: string[],
  restart: () => Promise<void>,
): (since: number) => DevChanges {
  const { client, rsc, ssr } = server.environments;
  let work = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  let needsRestart = false;
  let version = 0;
  const changedAt = new Map<string, number>();

  function rescan(): void {
    setup.rescan();
    for (const { moduleGraph } of [rsc!, ssr!]) {
      for (const [id, module] of moduleGraph.idToModuleMap)
        if (id.startsWith(GENERATED)) moduleGraph.invalidateModule(module);
    }
    changedAt.set(GENERATED, ++version);
    client.hot.send("rsc:update", {});
  }

  function fail(error: Error): void {
    console.error(error instanceof BuildError ? `Error: ${error.message}` : error);
    client.hot.send({ type: "error", err: { message: error.message, stack: "" } });
  }

  server.watcher.on("all", (event, path) => {
    const file = normalizePath(relative(setup.context.project.root, path));
    const id = normalizePath(path);
    const isModule = [rsc!, ssr!].some(({ moduleGraph }) => moduleGraph.getModulesByFile(id));
    if (isModule) changedAt.set(id, ++version).set(STYLE_LISTS, version);
    const isEdit = event === "change";
    const isRead = !isModule && readPaths.some((read) => !relative(read, path).startsWith(".."));
    needsRestart ||= isRead || SETTINGS.test(file) || (!isEdit && HOOKS.test(file));
    if (!needsRestart && !(ROUTES.test(file) && (!isEdit || DESCRIBED.test(file)))) return;
    // A move or a checkout comes as many events.
    clearTimeout(timer);
    timer = setTimeout(() => {
      work = work.then(needsRestart ? restart : rescan).catch(fail);
      needsRestart = false;
    }, 50);
  });
  return (since) => ({ version, ids: [...changedAt].flatMap(([id, at]) => (at > since ? [id] : [])) });
}
