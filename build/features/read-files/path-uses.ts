import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { type ESTree, Visitor } from "rolldown/utils";
import { isInWorker, locationIn, pathOnDisk, ROOT_IN_WORKER, spell, UNKNOWN } from "../../bundling/spelling.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

export const FILE_READS = /^(readFile|readdir|createReadStream|open|opendir|readJson)(Sync)?$/;
const FILE_LOOKUPS = /^(existsSync|(l?stat|access|realpath)(Sync)?)$/;
const FILE_SYSTEM = /^(node:)?fs(\/promises)?$|^(fs-extra|graceful-fs)$/;
const PATH_MODULE = /^(node:)?path(\/posix)?$/;

export interface PathUses {
  /** Expressions such as `process.cwd()`, with their values in the Worker. */
  locations: [ESTree.Node, string][];
  /** Arguments that Node would look for below the working directory, if they turn out to be relative. */
  relativePaths: ESTree.Node[];
  /** The files and folders that the module leads to, as far as the source spells them out. */
  paths: string[];
  /** It joins the working directory with a path that it does not spell out. */
  hasOpenPath?: true;
  /** Each call that reads a file. `isKnown` means that its path is written out in full. */
  reads: { call: ESTree.CallExpression; name: string; isFound: boolean; isKnown: boolean }[];
}

/** Makes a function that names what a callee is, if it is or hangs off what the file imports or requires from `source`. */
function callsInto(file: SourceFile, source: RegExp): (callee: ESTree.Node) => string | undefined {
  const locals = new Map<string | undefined, string>();
  const rootOf = (node: ESTree.Node): ESTree.Node => (node.type === "MemberExpression" ? rootOf(node.object) : node);
  // Compilers wrap the call, as in `__toESM(require("fs"))`.
  const loads = (node: ESTree.Node | null | undefined): boolean => {
    const value = node && rootOf(node.type === "AwaitExpression" ? node.argument : node);
    const inner =
      value?.type === "CallExpression"
        ? value.arguments[0]
        : value?.type === "ImportExpression"
          ? value.source
          : undefined;
    return inner?.type === "Literal" ? source.test(String(inner.value)) : Boolean(inner) && loads(inner);
  };
  new Visitor({
    ImportDeclaration(node) {
      for (const it of source.test(node.source.value) ? node.specifiers : [])
        locals.set(it.local.name, (it.type === "ImportSpecifier" && nameOf(it.imported)) || "");
    },
    VariableDeclarator({ id, init }) {
      if (!loads(init)) return;
      if (id.type !== "ObjectPattern") locals.set(nameOf(id), "");
      else
        for (const it of id.properties) if (it.type === "Property") locals.set(nameOf(it.value), nameOf(it.key) ?? "");
    },
  }).visit(file.program);
  return function nameOfCall(callee): string | undefined {
    if (callee.type === "ParenthesizedExpression") return nameOfCall(callee.expression);
    if (callee.type === "SequenceExpression") return nameOfCall(callee.expressions.at(-1)!);
    if (callee.type !== "MemberExpression") return locals.get(nameOf(callee) ?? "?");
    return locals.has(nameOf(rootOf(callee)) ?? "?") || loads(callee) ? nameOf(callee.property) : undefined;
  };
}

export const fileSystemCall = (file: SourceFile) => callsInto(file, FILE_SYSTEM);

/** Whether the Worker may get this file or folder. A package may bring only its own. */
function mayShip(root: string, path: string, owner: string | undefined): boolean {
  const inner = relative(owner ?? root, path).replaceAll(sep, "/");
  if (owner) return inner !== "" && !/^(\.\.|node_modules)/.test(inner);
  return !/^(\.\.\/?)*$|^\.(selvage|wrangler|git|next)|(^|\/)node_modules$/.test(inner);
}

/** Where a module names files. Of a package, only what it plainly reads counts. */
export function findPathUses(file: SourceFile, root: string): PathUses {
  const uses: PathUses = { locations: [], relativePaths: [], paths: [], reads: [] };
  const [nameInFs, nameInPath] = [fileSystemCall(file), callsInto(file, PATH_MODULE)];
  const owner = owningPackage(file.path)?.folder;
  /** Identifiers that are not read. */
  const names = new Set<ESTree.Node>();
  // The outermost expression spells the most.
  let notedUpTo = 0;

  function note(spelling: string, isRead: boolean): boolean {
    const unknownAt = spelling.indexOf(UNKNOWN);
    const known = unknownAt < 0 ? spelling : spelling.slice(0, spelling.lastIndexOf("/", unknownAt) + 1);
    const isRelative = isRead && !owner && !known.startsWith("/");
    const path = isRelative ? join(root, known) : isInWorker(known) ? pathOnDisk(root, known) : undefined;
    // The folder that holds a module is where its paths start, and no wish for all of it.
    const isStart = !isRead && path !== undefined && `${file.path}/`.startsWith(`${path.replace(/\/$/, "")}/`);
    const isFound = path !== undefined && !isStart && mayShip(root, path, owner) && existsSync(path);
    if (isFound) uses.paths.push(path);
    if (!owner && unknownAt >= 0 && known === `${ROOT_IN_WORKER}/`) uses.hasOpenPath = true;
    return isFound;
  }
  const noteAll = (spellings: string[], isRead: boolean) => spellings.filter((it) => note(it, isRead)).length > 0;

  function noteExpression(node: ESTree.Node): void {
    const location = locationIn(file, root, node);
    if (location && !names.has(node)) return void uses.locations.push([node, location]);
    if (owner || node.start < notedUpTo || node.type === "Identifier" || node.type === "MemberExpression") return;
    // Any function may be the one that joins, if the root itself is its first argument.
    const [first, ...rest] = node.type === "CallExpression" ? node.arguments : [];
    const isJoin = first?.type === "CallExpression" && locationIn(file, root, first) !== undefined;
    const spellings = isJoin
      ? [[ROOT_IN_WORKER, ...rest.map((part) => spell(file, root, part)[0])].join("/")]
      : spell(file, root, node);
    if (noteAll(spellings, false)) notedUpTo = node.end;
  }

  new Visitor({
    CallExpression(call) {
      noteExpression(call);
      const [name = "", first] = [nameInFs(call.callee), call.arguments[0]];
      if (!owner && first && nameInPath(call.callee) === "resolve") uses.relativePaths.push(first);
      if (!first || first.type === "SpreadElement" || !(FILE_READS.test(name) || FILE_LOOKUPS.test(name))) return;
      const spellings = spell(file, root, first);
      if (!owner && spellings.some((it) => !it.startsWith("/"))) uses.relativePaths.push(first);
      const isFound = noteAll(spellings, true);
      if (FILE_READS.test(name)) uses.reads.push({ call, name, isFound, isKnown: !spellings.join().includes(UNKNOWN) });
    },
    // What is imported goes into the bundle.
    ImportExpression: (node) => void (notedUpTo = Math.max(notedUpTo, node.end)),
    TemplateLiteral: noteExpression,
    BinaryExpression: noteExpression,
    MemberExpression(node) {
      if (!node.computed) names.add(node.property);
      noteExpression(node);
    },
    Property: ({ key, computed }) => void (computed || names.add(key)),
    AssignmentExpression: ({ left }) => void names.add(left),
    Identifier: (node) => void (names.has(node) || noteExpression(node)),
  }).visit(file.program);
  return uses;
}

/** One message for each read that will find no file. A path that is not known may come from a module that spells it. */
export function missingReads(
  { config }: Project,
  file: SourceFile,
  { reads }: PathUses,
  isAnyFileBundled: boolean,
): string[] {
  if (Object.keys(config.outputFileTracingIncludes).length > 0 || owningPackage(file.path)) return [];
  return reads
    .filter(({ isFound, isKnown }) => !isFound && (isKnown || !isAnyFileBundled))
    .filter(({ call }) => !/\/tmp|tmpdir/.test(JSON.stringify(call.arguments[0])))
    .map(({ call, name }) =>
      file.about(
        call,
        `${name}() reads a file that is not in the Worker. Import it, or build its path as join(process.cwd(), "folder") so that the build includes it.`,
      ),
    );
}
