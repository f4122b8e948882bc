import { createRequire } from "node:module";
import { join } from "node:path";
import type { Plugin } from "vite";
import { isStandIn } from "../../bundling/stand-ins.ts";
import { OWN_SOURCE, settingsFor } from "../../bundling/transforms.ts";
import { applyAliases } from "../../project/modules/module-settings.ts";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { findRootFile } from "../../project/source-file.ts";

/** What `@next/mdx` asks the bundler for. */
const MDX_COMPONENTS = "@vercel/turbopack-next/mdx-import-source";
const EMPTY = "\0selvage:empty-module";

function mdxComponents(project: Project): string {
  const own =
    findRootFile(project, "mdx-components") ?? findRootFile({ ...project, sourceDir: project.root }, "mdx-components");
  return own ?? createRequire(join(project.root, "package.json")).resolve("@next/mdx/mdx-components.js");
}

/** The aliases of the config, which is also how its plugins point at the app's files. Fallbacks come last of all. */
export function aliases(project: Project, kind: "aliases" | "fallbacks"): Plugin | undefined {
  const { client, server } = project.modules;
  const patterns = [...client[kind], ...server[kind]].map(({ pattern }) => pattern);
  if (patterns.length === 0) return undefined;
  return {
    name: `selvage:${kind}`,
    enforce: kind === "aliases" ? "pre" : undefined,
    resolveId: {
      filter: { id: { include: patterns, exclude: [/^\0/, /^virtual:/] } },
      async handler(source, importer = "", options) {
        if (OWN_SOURCE.test(importer)) return undefined;
        for (const target of applyAliases(settingsFor(project, this.environment)[kind], source, importer)) {
          if (!target) return EMPTY;
          if (target === MDX_COMPONENTS) return mdxComponents(project);
          const from = target.startsWith(".") ? importer : join(project.root, "package.json");
          const found = await this.resolve(target, from, options);
          if (found && !isStandIn(found.id)) return found;
        }
        return undefined;
      },
    },
    load: {
      filter: { id: new RegExp(`^${EMPTY}$`) },
      handler: () => (project.mode === "development" ? "export default {};" : "module.exports = {};"),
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
