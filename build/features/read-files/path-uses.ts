import { existsSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import { nameOf, type SourceFile } from "../../project/source-file.ts";

export const FILE_READS = /^(readFile|readdir|createReadStream|open|opendir|readJson)(Sync)?$/;
const FILE_LOOKUPS = /^(existsSync|l?stat(Sync)?|access(Sync)?)$/;
const FILE_SYSTEM = /^(node:)?fs(\/promises)?$|^fs-extra$/;
const PATH_MODULE = /^(node:)?path(\/posix)?$/;
// In the spelling of a path, these stand for `process.cwd()` and for a part that is not known.
const [CWD, UNKNOWN] = ["\u0001", "\0"];

export interface PathUses {
  cwdCalls: ESTree.Node[];
  /** Arguments that Node would look for below the working directory. */
  relativePaths: ESTree.Node[];
  /** The files and folders of the project that these lead to, as far as the source spells them out. */
  paths: string[];
}

/** Makes a function that names what a callee is, if it is or hangs off an import from `source`. */
function callsInto(file: SourceFile, source: RegExp): (callee: ESTree.Node) => string | undefined {
  const locals = new Map<string | undefined, string>();
  for (const node of file.program.body) {
    if (node.type !== "ImportDeclaration" || !source.test(node.source.value)) continue;
    for (const it of node.specifiers)
      locals.set(it.local.name, (it.type === "ImportSpecifier" && nameOf(it.imported)) || "");
  }
  const rootOf = (node: ESTree.Node): ESTree.Node => (node.type === "MemberExpression" ? rootOf(node.object) : node);
  return (callee) => {
    if (callee.type !== "MemberExpression") return locals.get(nameOf(callee));
    return locals.has(nameOf(rootOf(callee))) ? nameOf(callee.property) : undefined;
  };
}

export const fileSystemCall = (file: SourceFile) => callsInto(file, FILE_SYSTEM);

const isCwd = (node: ESTree.Node): boolean =>
  node.type === "CallExpression" &&
  node.callee.type === "MemberExpression" &&
  nameOf(node.callee.object) === "process" &&
  nameOf(node.callee.property) === "cwd";

function spell(file: SourceFile, node: ESTree.Node | undefined, depth = 0): string {
  // Constants may refer to each other in a circle.
  if (!node || depth > 20) return UNKNOWN;
  const inner = (part: ESTree.Node | undefined) => spell(file, part, depth + 1);
  if (isCwd(node)) return CWD;
  if (node.type === "Literal") return String(node.value);
  if (node.type === "Identifier") return inner(file.constant(node.name));
  if (node.type === "BinaryExpression") return inner(node.left) + inner(node.right);
  if (node.type === "TemplateLiteral")
    return node.quasis.map(({ value, tail }, at) => value.raw + (tail ? "" : inner(node.expressions[at]))).join("");
  if (node.type !== "CallExpression") return UNKNOWN;
  const name = nameOf(node.callee.type === "MemberExpression" ? node.callee.property : node.callee);
  const joined = node.arguments.map(inner).join("/");
  // `resolve` is no guide for a relative path, because that call is given the root by itself.
  return name === "join" || (name === "resolve" && joined.startsWith(CWD)) ? joined : UNKNOWN;
}

export function isInside(root: string, path: string): boolean {
  const inner = relative(root, join(root, path));
  return inner !== "" && !inner.startsWith("..") && !/^\.(selvage|wrangler|git)/.test(inner);
}

/** Where a module names files of the project. */
export function findPathUses(file: SourceFile, root: string): PathUses {
  const uses: PathUses = { cwdCalls: [], relativePaths: [], paths: [] };
  const [nameInFs, nameInPath] = [fileSystemCall(file), callsInto(file, PATH_MODULE)];
  let notedUpTo = 0;

  function note(spelling: string): boolean {
    const unknownAt = spelling.indexOf(UNKNOWN);
    const known = unknownAt < 0 ? spelling : spelling.slice(0, spelling.lastIndexOf("/", unknownAt) + 1);
    const isFound = isInside(root, known) && existsSync(join(root, known));
    if (isFound) uses.paths.push(join(root, known));
    return isFound;
  }
  function noteBelowCwd(node: ESTree.Node): void {
    // The outermost expression spells the most.
    if (node.start < notedUpTo) return;
    // Any function may be the one that joins, if the root itself is its first argument.
    const isJoin = node.type === "CallExpression" && node.arguments[0] !== undefined && isCwd(node.arguments[0]);
    const spelling = isJoin ? node.arguments.map((part) => spell(file, part)).join("/") : spell(file, node);
    if (spelling.startsWith(CWD) && note(spelling.slice(1))) notedUpTo = node.end;
  }

  new Visitor({
    CallExpression(node) {
      if (isCwd(node)) return void uses.cwdCalls.push(node);
      noteBelowCwd(node);
      const name = nameInFs(node.callee) ?? "";
      const isResolve = nameInPath(node.callee) === "resolve";
      if (!isResolve && !FILE_READS.test(name) && !FILE_LOOKUPS.test(name)) return;
      const parts = node.arguments.slice(0, isResolve ? undefined : 1);
      const spelling = parts.map((part) => spell(file, part)).join("/");
      if (!isAbsolute(spelling) && !spelling.startsWith(CWD) && note(spelling)) uses.relativePaths.push(parts[0]!);
    },
    TemplateLiteral: noteBelowCwd,
    BinaryExpression: noteBelowCwd,
  }).visit(file.program);
  return uses;
}
