import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type CSSOptions, normalizePath, type Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { fileOfId, isScan } from "../../bundling/transforms.ts";
import type { Project } from "../../project/project.ts";
import { adaptOlderSass } from "./older-sass.ts";
import { loadPostcssPlugins } from "./postcss.ts";
import { aroundImports, assetUrls, styleReferences, type StyleReferences, STYLESHEET } from "./references.ts";
import { stylesheetFiles } from "./stylesheet-files.ts";

export function styles(context: BuildContext): Feature {
  return { plugins: [compileStyles(context), unneededStyles, hyphenatedNames(), stylesheetFiles(context)] };
}

/** The names that each CSS module exports. */
const classNames = new Map<string, Record<string, string>>();

function compileStyles(context: BuildContext): Plugin {
  const { project, warn } = context;
  const { root } = project;
  return {
    name: "selvage:styles",
    async config() {
      adaptOlderSass(root);
      const references = styleReferences(project);
      const sass = sassOptions(project, references, warn);
      const own = await loadPostcssPlugins(root);
      return {
        build: { assetsInlineLimit: 0 },
        resolve: { alias: references.aliases },
        css: {
          postcss: { plugins: [...aroundImports(own, references), assetUrls(context, references)] },
          modules: {
            generateScopedName: (name: string, file: string) => scopedName(name, normalizePath(relative(root, file))),
            getJSON: (file: string, names: Record<string, string>) => void classNames.set(fileOfId(file), names),
          },
          preprocessorOptions: { scss: sass, sass },
        } as CSSOptions,
      };
    },
  };
}

/** Compiling is slow with Tailwind. The scans need no stylesheet, and the HTML renderer only the names of classes. */
const unneededStyles: Plugin = {
  name: "selvage:unneeded-styles",
  apply: "build",
  load: {
    order: "pre",
    filter: { id: STYLESHEET },
    handler(id) {
      return isScan(this.environment) || (this.environment.name === "ssr" && !id.includes(".module.")) ? "" : undefined;
    },
  },
};

/** `import * as styles` has every class, where Vite exports only those that are identifiers. */
function hyphenatedNames(): Plugin {
  return {
    name: "selvage:hyphenated-names",
    transform: {
      order: "post",
      filter: { id: /\.module\.(s?css|sass)$/ },
      handler(code, id) {
        if (isScan(this.environment)) return undefined;
        const lacking = Object.entries(classNames.get(id) ?? {}).filter(([name]) => name.includes("-"));
        const lines = lacking.map(
          ([name, value], index) =>
            `const __class${index} = ${JSON.stringify(value)};export { __class${index} as ${JSON.stringify(name)} };`,
        );
        return lines.length > 0 ? { code: `${code}\n${lines.join("")}`, map: null } : undefined;
      },
    },
  };
}

/** The server's bundles and the browser's each compile a module, and must arrive at the same names. */
function scopedName(name: string, file: string): string {
  const path = fileOfId(file);
  const hash = createHash("sha256").update(path).digest("base64url").slice(0, 6);
  return `${basename(path).replace(/\..*/, "")}_${name}__${hash}`
    .replace(/[^\w\u0080-\uffff-]/g, "_")
    .replace(/^(?=[\d-])/, "_");
}

function sassOptions({ root, config }: Project, { locate }: StyleReferences, warn: (message: string) => void): object {
  const { includePaths = [], loadPaths = [], prependData, implementation: _foundByVite, ...rest } = config.sassOptions;
  const folders = [includePaths, loadPaths].flat().map((path) => resolve(root, String(path)));
  const aliases = {
    findFileUrl(url: string, { containingUrl }: { containingUrl?: URL | null }) {
      const from = containingUrl?.protocol === "file:" ? fileURLToPath(containingUrl) : join(root, "package.json");
      const paths = url.startsWith(".") || url.includes(":") ? [] : locate(url, from);
      const path = paths.find((it) => existsSync(dirname(it)));
      return path ? pathToFileURL(path) : null;
    },
  };
  const logger = {
    warn(message: string, { span }: { span?: { url?: URL; start: { line: number } } }) {
      const place =
        span?.url?.protocol === "file:" && `${relative(root, fileURLToPath(span.url))}:${span.start.line + 1}: `;
      warn(`${place || ""}Sass says: ${message.split("\n")[0]}`);
    },
  };
  const defaults = { additionalData: prependData && `${prependData}\n`, quietDeps: true, logger };
  return { ...defaults, ...rest, loadPaths: folders, importers: [aliases, ...[rest.importers ?? []].flat()] };
}
