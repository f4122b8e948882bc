// What strings an expression can give, as far as the source spells them out.
import { dirname, join, posix, relative } from "node:path";
import type { ESTree } from "rolldown/utils";
import { normalizePath } from "../project/normalize-path.ts";
import { nameOf, SourceFile } from "../project/source-file.ts";

/** In a spelling, this stands for a part that only the run knows. */
export const UNKNOWN = "\0";
/** `node:fs` shows a Worker its own modules below `/bundle`. The app's root is this folder of them. */
export const ROOT_IN_WORKER = "/bundle/files";
const ABOVE = "_above";
const MAX_SPELLINGS = 32;

/** Where the Worker sees a file or folder of this machine. */
export const pathInWorker = (root: string, path: string): string =>
  posix.join(ROOT_IN_WORKER, normalizePath(relative(root, path)).replace(/(?<=^|\/)\.\.(?=\/|$)/g, ABOVE));

export const pathOnDisk = (root: string, path: string): string =>
  normalizePath(join(root, path.slice(ROOT_IN_WORKER.length).replaceAll(`/${ABOVE}`, "/..")));

export const isInWorker = (spelling: string): boolean => `${spelling}/`.startsWith(`${ROOT_IN_WORKER}/`);

export const calledName = (callee: ESTree.Node): string | undefined =>
  nameOf(callee.type === "MemberExpression" ? callee.property : callee);

/** The value in the Worker of `process.cwd()`, or of an expression by which a module asks where it is. */
export function locationIn(file: SourceFile, root: string, node: ESTree.Node): string | undefined {
  if (node.type === "CallExpression") {
    const { callee } = node;
    const isCwd =
      callee.type === "MemberExpression" && nameOf(callee.object) === "process" && calledName(callee) === "cwd";
    return isCwd ? ROOT_IN_WORKER : undefined;
  }
  const isMeta = node.type === "MemberExpression" && node.object.type === "MetaProperty";
  const name = isMeta ? calledName(node) : ["dirname", "filename"].find((it) => file.isGlobal(node, `__${it}`));
  if (name === "dirname") return pathInWorker(root, dirname(file.path));
  if (name === "filename") return pathInWorker(root, file.path);
  if (name === "url") return `file://${pathInWorker(root, file.path).replace(/[^\w/.@+-]+/g, encodeURIComponent)}`;
  return undefined;
}

function combine(parts: string[][], merge: (texts: string[]) => string): string[] {
  let rows: string[][] = [[]];
  for (const part of parts) {
    const choices = rows.length * part.length > MAX_SPELLINGS ? [UNKNOWN] : part;
    rows = rows.flatMap((row) => choices.map((choice) => [...row, choice]));
  }
  return rows.map(merge);
}

const concatenate = (texts: string[]): string => texts.join("");
const fromUrl = (url: string): string => (url.startsWith("file://") ? decodeURIComponent(url.slice(7)) : url);
const isKnownPath = (text: string): boolean => !text.startsWith(UNKNOWN);

const PATH_FUNCTIONS: Record<string, (texts: string[]) => string> = {
  join: (texts) => posix.join(...texts),
  // A part that is not known is taken to be relative.
  resolve: (texts) => (isKnownPath(texts[0] ?? "") ? posix.resolve(ROOT_IN_WORKER, ...texts) : UNKNOWN),
  normalize: ([path = ""]) => posix.normalize(path),
  dirname: ([path = ""]) => (isKnownPath(path) ? posix.dirname(path) : UNKNOWN),
  fileURLToPath: ([url = ""]) => fromUrl(url),
  URL: ([path = "", base = ""]) =>
    base.startsWith("file://") && isKnownPath(path) && !/^\w+:/.test(path)
      ? posix.join(posix.dirname(fromUrl(base)), path)
      : UNKNOWN,
};

export function spell(file: SourceFile, root: string, expression: ESTree.Node): string[] {
  // Names may refer to each other in a circle, and a chain of them may double at each link.
  let budget = 300;
  const open = new Set<object>();

  function spellCall({ callee, arguments: values }: ESTree.CallExpression | ESTree.NewExpression): string[] {
    const name = calledName(callee) ?? "";
    const owner = callee.type === "MemberExpression" ? callee.object : undefined;
    if (name === "concat" && owner) return combine([owner, ...values].map(visit), concatenate);
    if (name === "resolve" && owner && nameOf(owner) === "require" && values[0]) return visit(values[0]);
    const isOfPaths =
      !owner || /path|url/i.test(calledName(owner.type === "MemberExpression" ? owner.object : owner) ?? "");
    if (!isOfPaths || !Object.hasOwn(PATH_FUNCTIONS, name) || values.length === 0) return [UNKNOWN];
    return combine(values.map(visit), PATH_FUNCTIONS[name]!);
  }

  function visit(node: ESTree.Node): string[] {
    if (budget-- < 0) return [UNKNOWN];
    const location = locationIn(file, root, node);
    if (location) return [location];
    switch (node.type) {
      case "Literal":
        return [String(node.value)];
      case "ParenthesizedExpression":
      case "TSAsExpression":
      case "TSNonNullExpression":
      case "TSSatisfiesExpression":
        return visit(node.expression);
      case "ConditionalExpression":
        return [node.consequent, node.alternate].flatMap(visit);
      case "LogicalExpression":
        return [node.left, node.right].flatMap(visit);
      case "BinaryExpression":
        return node.operator === "+" ? combine([node.left, node.right].map(visit), concatenate) : [UNKNOWN];
      case "TemplateLiteral": {
        const parts = node.quasis.flatMap(({ value, tail }, at) => [
          [value.cooked ?? ""],
          tail ? [""] : visit(node.expressions[at]!),
        ]);
        return combine(parts, concatenate);
      }
      case "CallExpression":
      case "NewExpression":
        return spellCall(node);
    }
    const binding = file.bindings.find(node);
    if (!binding || open.has(binding)) return [UNKNOWN];
    open.add(binding);
    const spellings = binding.values.flatMap(visit);
    open.delete(binding);
    return binding.isOpen ? [...spellings, UNKNOWN] : spellings;
  }

  return [...new Set(visit(expression).map((text) => text.replace(/\0+/g, UNKNOWN)))];
}
