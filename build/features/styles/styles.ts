import { createHash } from "node:crypto";
import { basename, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type CSSOptions, normalizePath, type Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { readPathAliases } from "../../project/path-aliases.ts";
import type { Project } from "../../project/project.ts";
import { loadPostcssPlugins } from "./postcss.ts";
import { stylesheetOrder } from "./stylesheet-order.ts";

/** The browsers that Next.js supports. */
const BROWSERS = ["chrome111", "edge111", "firefox111", "safari16.4"];

export function styles({ project }: BuildContext): Feature {
  return { plugins: [compileStyles(project), stylesheetOrder()] };
}

function compileStyles(project: Project): Plugin {
  const { root } = project;
  return {
    name: "selvage:styles",
    async config() {
      const { match = () => [], patterns = [] } = readPathAliases(root) ?? {};
      const sass = sassOptions(project, match);
      return {
        build: { assetsInlineLimit: 0, cssTarget: BROWSERS, cssMinify: true },
        resolve: { alias: stylesheetAliases(patterns, match) },
        css: {
          postcss: { plugins: await loadPostcssPlugins(root) },
          modules: {
            generateScopedName: (name: string, file: string) => scopedName(name, normalizePath(relative(root, file))),
          },
          preprocessorOptions: { scss: sass, sass },
        } as CSSOptions,
      };
    },
  };
}

/** The server's bundles and the browser's each compile a module, and must arrive at the same names. */
function scopedName(name: string, file: string): string {
  const path = file.replace(/\?.*/, "");
  const hash = createHash("sha256").update(path).digest("base64url").slice(0, 6);
  return `${basename(path).replace(/\..*/, "")}_${name}__${hash}`
    .replace(/[^\w\u0080-\uffff-]/g, "_")
    .replace(/^(?=[\d-])/, "_");
}

/** Vite resolves `@import` and `url()` without plugins, so it learns the app's `paths` as aliases. */
function stylesheetAliases(patterns: string[], match: (source: string) => string[]) {
  return patterns.flatMap((pattern) => {
    const [prefix = ""] = pattern.split("*");
    const [target, ...others] = match(`${prefix}\0`);
    if (prefix === "" || !pattern.endsWith("*") || !target || others.length > 0) return [];
    const escaped = prefix.replace(/\W/g, "\\$&");
    const find = new RegExp(`^${escaped}(.*\\.(?:css|s[ac]ss|png|jpe?g|gif|svg|webp|avif|woff2?|[ot]tf))$`);
    return [{ find, replacement: target.replace("\0", "$$1") }];
  });
}

function sassOptions({ root, config }: Project, match: (source: string) => string[]) {
  const { includePaths = [], loadPaths = [], prependData, implementation: _foundByVite, ...rest } = config.sassOptions;
  const folders = [includePaths, loadPaths].flat().map((path) => resolve(root, String(path)));
  const aliases = {
    findFileUrl(url: string) {
      const [path] = match(url);
      return path && !url.startsWith(".") && !url.includes(":") ? pathToFileURL(path) : null;
    },
  };
  return { additionalData: prependData && `${prependData}\n`, ...rest, loadPaths: folders, importers: [aliases] };
}
