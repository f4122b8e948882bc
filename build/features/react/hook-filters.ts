import type { Plugin } from "vite";
import { mentioning } from "../../bundling/transforms.ts";

/** What each of these hooks looks for first. In development they must also see a module that has lost its directive. */
const FILTERS: Record<string, [hook: "transform" | "resolveId", filter: object] | undefined> = {
  "rsc:use-client": ["transform", mentioning("use client")],
  "rsc:use-server": ["transform", mentioning("use server")],
  "rsc:rsc-css-export-transform": ["transform", { id: /vite-rsc-css-export/ }],
  "rsc:virtual-client-package": ["resolveId", { id: { include: /^[\w@]/, exclude: /^(virtual|node|cloudflare):/ } }],
};

/** Spares a build thousands of calls from the bundler into JavaScript, which the RSC plugin would answer with nothing. */
export function withHookFilters(plugins: Plugin[]): Plugin[] {
  for (const plugin of plugins) {
    const [hook, filter] = FILTERS[plugin.name] ?? [];
    if (hook) Object.assign(plugin[hook]!, { filter });
  }
  return plugins;
}
