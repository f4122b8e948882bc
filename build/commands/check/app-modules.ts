import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { ResolverFactory } from "rolldown/experimental";
import { type ESTree, Visitor } from "rolldown/utils";
import { SCRIPT } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { findOwnWorker } from "../../project/wrangler/own-worker.ts";
import { packageFile } from "../../project/package-files.ts";
import type { Project } from "../../project/project.ts";
import { readText } from "../../project/read-text.ts";
import { findRootFile, nameOf, SourceFile } from "../../project/source-file.ts";
import { listChains } from "../../routes/app-folder.ts";
import type { Routes } from "../../routes/read.ts";

export interface Import {
  source: string;
  at: { start: number };
}

export interface AppModule {
  file: SourceFile;
  /** Of packages and of Node's modules. */
  imports: Import[];
}

const isTypeOnly = (node: ESTree.ImportDeclaration) =>
  node.importKind === "type" ||
  (node.specifiers.length > 0 && node.specifiers.every((it) => "importKind" in it && it.importKind === "type"));

/** TypeScript drops an import of which only types are used, also without the word `type`. */
export function isOnlyForTypes({ program }: SourceFile, { at }: Import): boolean {
  const node = program.body.find((it) => it.type === "ImportDeclaration" && it.source.start === at.start);
  const names = node?.type === "ImportDeclaration" ? node.specifiers.map(({ local }) => local.name) : [];
  const [typeUses, others] = [new Set<number>(), [] as number[]];
  new Visitor({
    TSTypeReference: ({ typeName }) => void typeUses.add(typeName.start),
    Identifier: ({ name, start }) => void (names.includes(name) && start > node!.end && others.push(start)),
  }).visit(program);
  return others.length > 0 && others.every((start) => typeUses.has(start));
}

function importsOf(file: SourceFile): Import[] {
  const found: Import[] = [];
  const add = (node: ESTree.Node | null | undefined) =>
    void (node?.type === "Literal" && found.push({ source: String(node.value), at: node }));
  new Visitor({
    ImportDeclaration: (node) => void (isTypeOnly(node) || add(node.source)),
    ExportNamedDeclaration: (node) => void (node.exportKind === "type" || add(node.source)),
    ExportAllDeclaration: (node) => add(node.source),
    ImportExpression: (node) => add(node.source),
    CallExpression: (node) => void (nameOf(node.callee) === "require" && add(node.arguments[0])),
  }).visit(file.program);
  return found;
}

/** The files of the app that the runtime loads by their names. */
export function entriesOf(project: Project, routes: Routes | undefined): string[] {
  const { app, graph, pages } = routes ?? {};
  const inApp = [
    ...(app ? listChains(app) : []).flatMap((chain) => Object.values(chain.at(-1)!.files)),
    ...(graph?.metadataFiles ?? []).map(({ file }) => file),
  ];
  const inPages = pages ? [pages.app, pages.document, ...pages.routes.map(({ path }) => path)] : [];
  return [
    ...["proxy", "middleware", "instrumentation"].flatMap((name) => findRootFile(project, name) ?? []),
    ...[findOwnWorker(project) ?? []].flat(),
    ...inApp.map((file) => join(project.root, file)),
    ...inPages.filter((path) => !path.startsWith(packageFile("client/"))),
  ];
}

/** The app's own modules that `entries` reach, so that its scripts and tests are not judged. `known` ones are not followed. */
export function readModules(
  { root, tsconfig }: Project,
  entries: string[],
  onError: (message: string) => void,
  known: ReadonlySet<string> = new Set(),
): AppModule[] {
  const aliased = tsconfig?.match ?? (() => []);
  const resolver = new ResolverFactory({
    extensions: [".tsx", ".ts", ".jsx", ".js", ".mjs", ".cjs"],
    extensionAlias: { ".js": [".js", ".ts", ".tsx"] },
    conditionNames: ["import", "default"],
  });

  const modules: AppModule[] = [];
  const paths = new Set(entries.filter((path) => SCRIPT.test(path)));
  for (const path of paths) {
    try {
      const file = new SourceFile(root, path, readText(path));
      const imports = importsOf(file).filter(({ source }) => {
        if (isBuiltin(source) || /^(next|selvage)(\/|$)/.test(source)) return true;
        const target = [...aliased(source), source].map((it) => resolver.sync(dirname(path), it).path).find(Boolean);
        const isOwn = target !== undefined && !/[\\/]node_modules[\\/]/.test(target);
        if (isOwn && SCRIPT.test(target) && !known.has(target)) paths.add(target);
        return !isOwn && !source.startsWith(".");
      });
      modules.push({ file, imports });
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      onError(error.message);
    }
  }
  return modules;
}
