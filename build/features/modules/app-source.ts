import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { normalizePath, type Plugin, transformWithOxc } from "vite";
import { isStandIn } from "../../bundling/stand-ins.ts";
import { compiledSource, PACKAGES } from "../../bundling/transforms.ts";
import type { Project } from "../../project/project.ts";

/** Next.js allows JSX in `.js` files. */
export function jsxInJavaScript(project: Project): Plugin {
  return {
    name: "selvage:jsx-in-js",
    enforce: "pre",
    transform: {
      filter: { id: { include: /^[^\0]*\.m?js$/, exclude: compiledSource(project).exclude }, code: /<\/|\/>/ },
      handler(code, id) {
        const jsx = { runtime: "automatic", development: this.environment.mode === "dev" } as const;
        return transformWithOxc(code, id, { lang: "jsx", jsx });
      },
    },
  };
}

/** Resolves `paths` and `baseUrl` of tsconfig.json or jsconfig.json. */
export function configuredPaths(project: Project): Plugin | undefined {
  const match = project.tsconfig?.match;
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
          if (resolved && !isStandIn(resolved.id)) return resolved;
        }
        return undefined;
      },
    },
  };
}

/** Tries extensions in the order of Next.js. Packages keep Vite's, so that a source file never beats its compiled form. */
export function extensionOrder(project: Project): Plugin {
  const { extensions } = project.modules.server;
  const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile();
  return {
    name: "selvage:extension-order",
    enforce: "pre",
    config: () => ({
      resolve: { extensions: [...new Set([".mjs", ".js", ".mts", ".ts", ".jsx", ".tsx", ".json", ...extensions])] },
    }),
    resolveId: {
      filter: { id: { include: /^(\.\.?(\/|$)|\/)/, exclude: [/\.([cm]?[jt]sx?|json|s?css)$/, /\?/] } },
      handler(source, importer = "", options) {
        if (PACKAGES.test(importer) || !isAbsolute(importer)) return undefined;
        const path = resolve(dirname(importer), source);
        const stems =
          existsSync(path) && !existsSync(join(path, "package.json")) ? [path, join(path, "index")] : [path];
        const files = isFile(path) ? [] : stems.flatMap((stem) => extensions.map((end) => stem + end).filter(isFile));
        return files.length > 1 ? this.resolve(normalizePath(files[0]!), importer, options) : undefined;
      },
    },
  };
}
