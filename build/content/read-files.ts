import { existsSync, statSync } from "node:fs";
import { join, relative, sep } from "node:path";
import MagicString from "magic-string";
import { type ESTree, Visitor } from "rolldown/utils";
import { globSync } from "tinyglobby";
import type { Plugin } from "vite";
import type { Project } from "../config/project.ts";
import { nameOf, SourceFile } from "../config/source-file.ts";
import type { BuildContext, BuildPart } from "../context.ts";
import { BuildError } from "../errors.ts";
import { copyInto } from "../pipeline/public-files.ts";
import { edited, isServer, PACKAGES, SCRIPT } from "./modules.ts";

/** `node:fs` shows a Worker its own modules below `/bundle`. */
export const FILES_FOLDER = "files";
const MAX_BYTES = 40 * 1024 * 1024;

interface CwdUse {
  call: ESTree.CallExpression;
  /** The start of the path that is built on it, as far as the source spells it out. */
  path: string;
}

const isCwd = (node: ESTree.Node): node is ESTree.CallExpression =>
  node.type === "CallExpression" &&
  node.callee.type === "MemberExpression" &&
  nameOf(node.callee.object) === "process" &&
  nameOf(node.callee.property) === "cwd";

/** Each `process.cwd()` of a file. */
function findCwdUses(file: SourceFile): CwdUse[] {
  const uses = new Map<number, CwdUse>();

  /** The text of an expression up to its first unknown part, which becomes a NUL. */
  function spell(node: ESTree.Node | undefined): string {
    if (node?.type === "Literal") return String(node.value);
    if (node?.type === "TemplateLiteral")
      return node.quasis
        .map(({ value }, index) => value.raw + (node.expressions[index] ? spell(node.expressions[index]) : ""))
        .join("");
    if (node?.type === "BinaryExpression") return spell(node.left) + spell(node.right);
    const constant = node?.type === "Identifier" ? file.constant(node.name) : undefined;
    return constant?.type === "Literal" ? spell(constant) : "\0";
  }
  function note(first: ESTree.Node | undefined, rest: string): void {
    if (first && isCwd(first) && !uses.has(first.start))
      uses.set(first.start, { call: first, path: rest.replace(/[^/]*\0[^]*/, "") });
  }

  new Visitor({
    CallExpression(node) {
      note(node.arguments[0], node.arguments.slice(1).map(spell).join("/"));
      note(node, "");
    },
    TemplateLiteral: (node) => note(node.expressions[0], spell(node).slice(1)),
    BinaryExpression: (node) => note(node.left, spell(node.right)),
  }).visit(file.program);
  return [...uses.values()];
}

function isInside(root: string, path: string): boolean {
  const inner = relative(root, join(root, path));
  return inner !== "" && !inner.startsWith("..") && !/^\.(selvage|wrangler|git)/.test(inner);
}

/** The files and folders of the project that a module names below `process.cwd()`. */
export function pathsReadBy(file: SourceFile, root: string): string[] {
  return findCwdUses(file)
    .filter(({ path }) => isInside(root, path))
    .map(({ path }) => join(root, path))
    .filter(existsSync);
}

/** The files at these paths, and those that the config adds. */
export function filesAt({ root, config }: Project, paths: string[]): string[] {
  const filesIn = (path: string) =>
    statSync(path).isDirectory() ? globSync("**", { cwd: path, absolute: true }) : [path];
  const included = globSync(Object.values(config.outputFileTracingIncludes).flat(), { cwd: root, absolute: true });
  const files = [...new Set([...paths.flatMap(filesIn), ...included])].filter((file) =>
    isInside(root, relative(root, file)),
  );
  const size = files.reduce((sum, file) => sum + statSync(file).size, 0);
  if (size <= MAX_BYTES) return files;
  const names = paths.map((path) => relative(root, path).replaceAll(sep, "/")).join(", ");
  throw new BuildError(
    `${names}: the app reads these through process.cwd(), so they go into the Worker, but they have ${Math.round(size / 2 ** 20)} MiB and the limit is ${MAX_BYTES / 2 ** 20}. Name a narrower folder, or keep the files in R2.`,
  );
}

/** Puts into the Worker the files that the app reads below `process.cwd()`, such as posts and fonts. */
export function readFiles({ project, workerDir }: BuildContext): BuildPart {
  const { root } = project;
  const paths = new Set<string>();
  const plugin: Plugin = {
    name: "selvage:read-files",
    enforce: "pre",
    applyToEnvironment: isServer,
    transform: {
      filter: { id: { include: SCRIPT, exclude: PACKAGES }, code: "process.cwd" },
      handler(code, id) {
        const [file, text] = [new SourceFile(root, id, code), new MagicString(code)];
        for (const { call } of findCwdUses(file))
          text.overwrite(call.start, call.end, JSON.stringify(`/bundle/${FILES_FOLDER}`));
        for (const path of pathsReadBy(file, root)) paths.add(path);
        return edited(text);
      },
    },
  };

  async function finish(): Promise<void> {
    for (const file of filesAt(project, [...paths]))
      await copyInto(join(workerDir, FILES_FOLDER, relative(root, file)), file);
  }
  return { plugins: [plugin], finish };
}
