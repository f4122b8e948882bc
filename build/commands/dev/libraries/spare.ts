import type { Plugin } from "vite";
import { LIBRARY_FILE } from "./compile.ts";

type Hook = { handler: unknown; filter?: { id?: unknown } };

/** What these resolve. They would otherwise be asked about every import. */
const RESOLVED_BY: Record<string, RegExp | undefined> = {
  "builtin:oxc-runtime": /@oxc-project/,
  "builtin:vite-react-refresh-wrapper": /react-refresh/,
};

function limit(plugin: Plugin, name: "resolveId" | "load" | "transform", id: unknown): void {
  const hook = plugin[name] as Hook | (() => unknown) | undefined;
  if (hook)
    Object.assign(plugin, { [name]: { ...(typeof hook === "function" ? { handler: hook } : hook), filter: { id } } });
}

/**
 * Keeps libraries from plugins that have nothing to do with them: Vite's native ones, each call of which is a trip to
 * another thread, and one that would convert CommonJS a second way.
 */
export const spareLibraries: Plugin = {
  name: "selvage:dev-spare-libraries",
  configureServer({ environments }) {
    for (const plugin of Object.values(environments).flatMap(({ plugins }) => plugins)) {
      if (plugin.name === "cjs-module-runner-transform") limit(plugin, "transform", /^$/);
      if (!plugin.name.startsWith("builtin:")) continue;
      for (const hook of ["load", "transform"] as const) limit(plugin, hook, { exclude: LIBRARY_FILE.include });
      if (RESOLVED_BY[plugin.name]) limit(plugin, "resolveId", RESOLVED_BY[plugin.name]);
    }
  },
};
