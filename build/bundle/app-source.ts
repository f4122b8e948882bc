import { join } from "node:path";
import { createPathsMatcher, parseTsconfig } from "get-tsconfig";
import { existsSync } from "node:fs";
import { type Plugin, transformWithOxc } from "vite";
import { BuildError } from "../errors.ts";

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
  const name = ["tsconfig.json", "jsconfig.json"].find((file) => existsSync(join(root, file)));
  const match = name && readPaths(root, name);
  if (!match) return undefined;
  return {
    name: "selvage:configured-paths",
    enforce: "pre",
    resolveId: {
      filter: { id: { exclude: /^(\.\.?(\/|$)|\/|\0|[\w-]+:|react(-dom)?(\/|$))/ } },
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

function readPaths(root: string, name: string): ((source: string) => string[]) | null {
  const path = join(root, name);
  try {
    return createPathsMatcher({ path, config: parseTsconfig(path) });
  } catch (error) {
    throw new BuildError(`${name}: ${(error as Error).message} Correct the file.`);
  }
}
