import { type Plugin, transformWithOxc } from "vite";
import { readPathAliases } from "../../project/path-aliases.ts";

/** Next.js allows JSX in `.js` files. */
export function jsxInJavaScript(): Plugin {
  return {
    name: "selvage:jsx-in-js",
    enforce: "pre",
    transform: {
      filter: { id: { include: /\.m?js$/, exclude: [/\/node_modules\//, /^\0/] }, code: /<\/|\/>/ },
      handler(code, id) {
        const jsx = { runtime: "automatic", development: this.environment.mode === "dev" } as const;
        return transformWithOxc(code, id, { lang: "jsx", jsx });
      },
    },
  };
}

/** Resolves `paths` and `baseUrl` of tsconfig.json or jsconfig.json. */
export function configuredPaths(root: string): Plugin | undefined {
  const match = readPathAliases(root)?.match;
  if (!match) return undefined;
  return {
    name: "selvage:configured-paths",
    enforce: "pre",
    resolveId: {
      filter: { id: { exclude: /^(\.\.?(\/|$)|\/|\0|[\w-]+:|(react(-dom)?|next)(\/|$))/ } },
      async handler(source, importer, options) {
        if (importer?.includes("/node_modules/")) return undefined;
        for (const candidate of match(source)) {
          const resolved = await this.resolve(candidate, importer, options);
          if (resolved) return resolved;
        }
        return undefined;
      },
    },
  };
}
