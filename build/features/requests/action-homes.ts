import { getPluginApi } from "@vitejs/plugin-rsc";
import type { ResolvedConfig } from "vite";
import type { AppDescription } from "../../../protocol/description.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { pageModuleId } from "../../bundling/entries.ts";

/** For each file of actions, the patterns of the pages that import it. Only an app with a proxy needs that. */
export function findActionHomes(context: BuildContext, config: ResolvedConfig): AppDescription["actionHomes"] {
  const pages = context.routes.filter((route) => route.kind === "page");
  const files = [...(getPluginApi(config)?.manager.serverReferences.metaMap ?? [])];
  const homes = files.map(([id, { referenceKey }]) => {
    const users = context.imports.usersOf(id);
    const own = pages.filter((_, index) => users.has(pageModuleId(index)));
    // What every page has, no page can guard.
    return [referenceKey, own.length < pages.length ? own.map((page) => page.intercepts?.pattern ?? page.pattern) : []];
  });
  return Object.fromEntries(homes);
}
