// What an `@import`, `@use` or `url()` in a stylesheet refers to.
import { existsSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, relative, resolve } from "node:path";
import { unescape } from "node:querystring";
import type { Plugin as PostcssPlugin, Root } from "postcss";
import { globSync } from "tinyglobby";
import type { BuildContext } from "../../bundling/context.ts";
import { publishFile } from "../../bundling/hashed-files.ts";
import { applyAliases } from "../../project/modules/module-settings.ts";
import { escapeRegExp, findPackage, packageOf } from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";

export const STYLESHEET = /^[^\0?]*\.(s?css|sass)$/;

const URL_VALUE =
  /\burl\(\s*(?:"([^"]*)"|'([^']*)'|([^"')\s]*))\s*\)|(?<=image-set\(\s*|\dx\s*,\s*)(?:"([^"]*)"|'([^']*)')/g;
const NOT_A_FILE = /^([a-z][\w+.-]*:|[/#]|%23|$)/i;
const HIDDEN_IMPORT = "selvage-import";

export interface StyleReferences {
  /** The paths that a name which is not relative may mean, by an alias or by webpack's `~package`. */
  locate(name: string, importer: string): string[];
  /** The same for Vite, which follows `@import` and `composes` without asking plugins. */
  aliases: { find: RegExp; replacement: string }[];
}

export function styleReferences(project: Project): StyleReferences {
  const { match = () => [], compilerOptions } = project.tsconfig ?? {};
  const patterns = Object.keys(compilerOptions?.paths ?? {});
  const inPackage = (name: string, importer: string): string[] => {
    const folder = findPackage(packageOf(name), dirname(importer));
    return folder ? [folder + name.slice(packageOf(name).length)] : [];
  };
  const prefixes = patterns.filter((it) => it.endsWith("*") && it !== "*").map((it) => it.slice(0, -1));
  const aliases = prefixes.flatMap((prefix) => {
    const [target, ...others] = match(`${prefix}\0`);
    // Of two patterns that match, the one with the longer prefix wins.
    const longer = prefixes
      .filter((it) => it !== prefix && it.startsWith(prefix))
      .map((it) => `(?!${escapeRegExp(it)})`);
    if (!target || others.length > 0) return [];
    // An alias has no fallback, and a workspace's package may export what its pattern does not reach.
    const names = findPackage(packageOf(prefix), project.root)
      ? globSync("**/*.{css,scss,sass}", { cwd: target.split("\0")[0], ignore: "**/node_modules" }).map(escapeRegExp)
      : [".*\\.(?:css|s[ac]ss)"];
    const find = new RegExp(`^${longer.join("")}${escapeRegExp(prefix)}(${names.join("|")})$`);
    return [{ find, replacement: target.replace("\0", "$$1") }];
  });
  return {
    aliases: [...aliases, { find: /^~([@\w].*\.css)$/, replacement: "$1" }],
    locate: (name, importer) => [
      ...[...applyAliases(project.modules.client.aliases, name, importer), ...match(name)].filter(
        (it): it is string => !!it && isAbsolute(it),
      ),
      ...(/^~[@\w]/.test(name) ? inPackage(name.slice(1), importer) : []),
    ],
  };
}

/**
 * Vite inlines `@import` before the app's plugins run, and drops one that does not stand at the top. Tailwind 4 wants
 * them as they were written, so they are hidden from Vite. Without it they move to the top, as in Next.js.
 */
export function aroundImports(own: unknown[], { locate }: StyleReferences): unknown[] {
  const tailwind = own.findIndex((plugin) => Object(plugin).postcssPlugin === "@tailwindcss/postcss");
  const importsOf = (root: Root, name: string) =>
    root.nodes.filter((node) => node.type === "atrule").filter((node) => node.name === name);
  const before: PostcssPlugin = {
    postcssPlugin: "selvage-before-imports",
    // Every plugin is prepared before the first one runs.
    prepare(result) {
      const root = result.root as Root;
      const imports = importsOf(root, "import");
      if (tailwind >= 0) for (const rule of imports) rule.name = HIDDEN_IMPORT;
      const firstRule = root.nodes.find((node) => node.type === "rule" || (node.type === "atrule" && node.nodes));
      for (const rule of tailwind < 0 && firstRule ? imports : [])
        if (root.index(rule) > root.index(firstRule!)) firstRule!.before(rule);
      return {};
    },
  };
  const restore: PostcssPlugin = {
    postcssPlugin: "selvage-restore-imports",
    Once(root, { result }) {
      const from = result.opts.from ?? "";
      for (const rule of importsOf(root, HIDDEN_IMPORT)) {
        rule.name = "import";
        rule.params = rule.params.replace(
          /(?<=^["'])[^."'][^"']*/,
          (name) => locate(name, from).find((path) => extname(path) && existsSync(path)) ?? name,
        );
      }
    },
  };
  // Tailwind has made each URL relative to the first file.
  const after: PostcssPlugin = {
    postcssPlugin: "selvage-after-tailwind",
    Once: (root) => void root.walkDecls((it) => void (it.source = root.source)),
  };
  if (tailwind < 0) return [before, ...own];
  return [before, restore, ...own.toSpliced(tailwind + 1, 0, after)];
}

/** Points each `url()` at its file. */
export function assetUrls(context: BuildContext, { locate }: StyleReferences): PostcssPlugin {
  const { root } = context.project;
  const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isFile();
  return {
    postcssPlugin: "selvage-asset-urls",
    OnceExit(sheet, { result }) {
      sheet.walkDecls((declaration) => {
        const from = declaration.source?.input.file ?? result.opts.from ?? "";
        declaration.value = declaration.value.replace(URL_VALUE, (whole, ...groups: (string | undefined)[]) => {
          const [, url = "", suffix = ""] = /^([^?#]*)(.*)$/s.exec(groups.slice(0, 5).find(Boolean) ?? "")!;
          if (NOT_A_FILE.test(url)) return whole;
          const name = unescape(url);
          const path = [resolve(dirname(from), name), ...locate(name, from), ...locate(`~${name}`, from)].find(isFile);
          if (path) result.messages.push({ type: "dependency", plugin: "selvage-asset-urls", file: path });
          // The new name has a hash, which does what a query was for.
          if (path) return `url("${publishFile(context, path)}${suffix.replace(/^[^#]*/, "")}")`;
          context.warn(
            `${relative(root, from)}:${declaration.source?.start?.line ?? 1}: url(${url}) names no file, so it is left as it is. Correct its path, or start it with "/" for a file in public/.`,
          );
          return whole;
        });
      });
    },
  };
}
