import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import type { Environment, Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { failingBuild, failingOnLoad, standInModules } from "../../bundling/stand-ins.ts";
import { fileOfId, isScan, settingsFor } from "../../bundling/transforms.ts";
import { escapeRegExp, owningPackage, packageOf } from "../../project/dependencies/packages.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

const MAY_FAIL = /turbopackOptional:\s*true/;

/** Where a file imports `source`, and whether it is prepared for that to fail each time. */
function findImport(root: string, path: string, source: string): { place: string; isGuarded: boolean } {
  const code = existsSync(path) ? readFileSync(path, "utf8") : "";
  const file = SourceFile.attempt(root, path, code);
  const guarded: ESTree.Span[] = [];
  const uses: ESTree.Span[] = [];
  const note = (node: ESTree.Node, first: ESTree.Node | null | undefined) => {
    if (first?.type !== "Literal" || first.value !== source) return;
    uses.push(node);
    if (MAY_FAIL.test(code.slice(node.start, node.end))) guarded.push(node);
  };
  if (file)
    new Visitor({
      TryStatement: ({ block }) => void guarded.push(block),
      MemberExpression: ({ object, property }) => void (nameOf(property) === "catch" && guarded.push(object)),
      CallExpression: (node) => void (node.callee.type === "Identifier" && note(node, node.arguments[0])),
      ImportExpression: (node) => note(node, node.source),
    }).visit(file.program);
  const open = uses.find((use) => !guarded.some(({ start, end }) => start <= use.start && use.end <= end));
  const line = code
    .slice(0, open?.start ?? code.search(new RegExp(`["'\`]${escapeRegExp(source)}["'\`]`)))
    .split("\n").length;
  return {
    place: relative(root, path) + (code.includes(source) ? `:${line}` : ""),
    isGuarded: uses.length > 0 && !open,
  };
}

/** Decides what an import that leads nowhere means: a failed build, or a failure when that line runs, as on Node. */
export function missingModules({ project, warn }: BuildContext): Plugin[] {
  const { root } = project;

  function standInFor(
    environment: Environment,
    source: string,
    importer: string,
    kind?: string,
    isNative = false,
  ): string {
    const owner = owningPackage(importer)?.name;
    const { place, isGuarded } = findImport(root, fileOfId(importer), source);
    const { externals } = settingsFor(project, environment);
    const isLazy = kind === "dynamic-import" || kind === "require-call";
    const isLeftToNode = [owner, packageOf(source)].some((name) => name && externals.includes(name));
    const cause = isNative ? "is a native module, which a Worker cannot load" : "cannot be found";
    const remedy = isNative
      ? "Use a package written in JavaScript or Wasm"
      : source.startsWith(".")
        ? "Correct its path"
        : owner
          ? `Install ${packageOf(source)}`
          : "Correct its path, or install the package";
    const message = `${place}: the import "${source}"${owner ? ` of the package ${owner}` : ""} ${cause}`;
    if (!isGuarded && !isLeftToNode && !(owner && isLazy)) return failingBuild(`${message}. ${remedy}.`);
    if (!isGuarded && !isScan(environment) && (isNative || !isLeftToNode))
      warn(`${message}, so it fails if that line runs. ${remedy}, if the app needs it.`);
    return failingOnLoad(isNative ? `${message}.` : `Cannot find module '${source}'`);
  }

  const native: Plugin = {
    name: "selvage:native-modules",
    apply: "build",
    enforce: "pre",
    resolveId: {
      filter: { id: /^\..*\.node$/ },
      handler(source, importer = "", { kind }) {
        return existsSync(join(dirname(importer), source))
          ? standInFor(this.environment, source, importer, kind, true)
          : undefined;
      },
    },
  };
  const missing: Plugin = {
    name: "selvage:missing-modules",
    apply: "build",
    resolveId: {
      order: "post",
      filter: { id: { exclude: /^(\0|data:|https?:|\/\/)/ } },
      handler(source, importer, { kind, isEntry }) {
        if (!importer || isEntry || importer.endsWith("/package.json")) return undefined;
        return standInFor(this.environment, source, importer, kind);
      },
    },
  };
  return [native, missing, standInModules];
}
