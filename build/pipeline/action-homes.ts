import { getPluginApi } from "@vitejs/plugin-rsc";
import type { Plugin, ResolvedConfig } from "vite";
import { exportValues, virtualModule } from "../bundle/data-module.ts";
import type { BuildContext } from "../context.ts";
import { PAGE_MODULE } from "../routes/plugin.ts";

/** Lists, for each file of actions, the patterns of the pages that import it. Only an app with a proxy needs that. */
export function actionHomes(context: BuildContext, hasProxy: boolean): Plugin {
  let config: ResolvedConfig;
  function source(): string {
    if (!hasProxy) return exportValues({ actionHomes: undefined });
    const pages = context.routes.filter((route) => route.kind === "page");
    const files = [...(getPluginApi(config)?.manager.serverReferences.metaMap ?? [])];
    const homes = files.map(([id, { referenceKey }]) => {
      const users = context.imports.usersOf(id);
      const own = pages.filter((_, index) => users.has(`\0${PAGE_MODULE}/${index}`));
      // What every page has, no page can guard.
      return [
        referenceKey,
        own.length < pages.length ? own.map((page) => page.intercepts?.pattern ?? page.pattern) : [],
      ];
    });
    return exportValues({ actionHomes: Object.fromEntries(homes) });
  }
  return {
    ...virtualModule("virtual:selvage/action-homes", source),
    configResolved: (resolved) => void (config = resolved),
  };
}
