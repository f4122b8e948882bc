import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import type { Plugin } from "vite";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { findRootFile } from "../../project/source-file.ts";

/** What `@next/mdx` asks the bundler for. */
const MDX_COMPONENTS = "@vercel/turbopack-next/mdx-import-source";

/** `turbopack.resolveAlias` and `resolveExtensions`, which is also how config plugins point at the app's files. */
export function aliases(project: Project): Plugin | undefined {
  const { resolveAlias, resolveExtensions } = project.config.turbopack;
  const rules = Object.entries(resolveAlias).map(([key, target]) => ({
    pattern: new RegExp(`^${key.replace(/[^\w*]/g, "\\$&").replace("*", "(.*)")}$`),
    target,
  }));
  if (rules.length === 0 && !resolveExtensions) return undefined;

  function locate(target: string): string {
    if (target !== MDX_COMPONENTS) return target.startsWith(".") ? resolve(project.root, target) : target;
    const own =
      findRootFile(project, "mdx-components") ??
      findRootFile({ ...project, sourceDir: project.root }, "mdx-components");
    return own ?? createRequire(join(project.root, "package.json")).resolve("@next/mdx/mdx-components.js");
  }

  return {
    name: "selvage:aliases",
    enforce: "pre",
    config: () => ({ resolve: { extensions: resolveExtensions } }),
    resolveId: {
      filter: { id: rules.map(({ pattern }) => pattern) },
      async handler(source, _importer, options) {
        const rule = rules.find(({ pattern }) => pattern.test(source));
        if (!rule) return undefined;
        const { pattern, target } = rule;
        const isConditional = typeof target === "object" && !Array.isArray(target);
        const chosen = isConditional
          ? (this.environment.name === "client" && target.browser) || target.default
          : target;
        for (const candidate of [chosen ?? []].flat()) {
          const path = locate(candidate.replace("*", () => pattern.exec(source)?.[1] ?? "*"));
          const found = await this.resolve(path, join(project.root, "package.json"), options);
          if (found) return found;
        }
        return undefined;
      },
    },
  };
}

/** Apps import styled-jsx without installing it, because Next.js brings it. */
export function providedPackages(): Plugin {
  return {
    name: "selvage:provided-packages",
    enforce: "pre",
    resolveId: {
      filter: { id: /^styled-jsx(\/|$)/ },
      handler(source, _importer, options) {
        return this.resolve(source, packageFile("package.json"), options);
      },
    },
  };
}
