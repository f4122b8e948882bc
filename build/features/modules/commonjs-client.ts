import { readFileSync } from "node:fs";
import type { Plugin, Rolldown } from "vite";
import { isClientModule, isCommonJs, lex } from "../../bundling/commonjs.ts";

async function exportsOf(
  id: string,
  code: string,
  context: Rolldown.PluginContext,
  names: Set<string>,
  seen: Set<string>,
): Promise<void> {
  seen.add(id);
  const { exports = [], reexports = [] } = lex(code) ?? {};
  for (const name of exports) names.add(name);
  for (const source of reexports) {
    const next = (await context.resolve(source, id, { kind: "require-call" }))?.id;
    if (next?.includes("/node_modules/") && !seen.has(next))
      await exportsOf(next, readFileSync(next, "utf8"), context, names, seen);
  }
}

/** Server components refer to a client module by the names of its exports, which CommonJS does not declare. */
export function commonJsClientModules(): Plugin {
  return {
    name: "selvage:commonjs-client",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "rsc",
    transform: {
      filter: { id: /\.c?js(\?|$)/, code: "use client" },
      async handler(code, id) {
        if (!isClientModule(code) || !isCommonJs(code)) return undefined;
        const names = new Set(["default"]);
        await exportsOf(id, code, this, names, new Set());
        const usable = [...names].filter((name) => name !== "__esModule" && /^[\w$]+$/.test(name));
        return {
          code: `"use client";\nconst stub = null;\nexport { ${usable.map((name) => `stub as ${name}`)} };`,
          map: { mappings: "" },
        };
      },
    },
  };
}
