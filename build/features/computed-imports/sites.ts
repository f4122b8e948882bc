// The places where a module asks for another in a way that the bundler cannot follow by itself.
import { isBuiltin } from "node:module";
import { type ESTree, Visitor } from "rolldown/utils";
import { isRecord } from "../../../protocol/json.ts";
import { calledName, spell } from "../../bundling/spelling.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

export type ImportSite = { node: ESTree.Span } & (
  | { kind: "import" | "require" | "resolve"; path: ESTree.Span; spellings: string[] }
  | { kind: "context"; spellings: string[]; isDeep: boolean; filter: RegExp; isLazy: boolean }
  /** A comment leaves the path to the run. */
  | { kind: "ignored"; path: ESTree.Span }
  /** A `require` that `createRequire` made, called with a path that is written out. */
  | { kind: "created"; source: string }
  /** The declaration of such a `require`, or any other use of it. */
  | { kind: "created-name" }
  | { kind: "cache" }
);

const IGNORE_COMMENT = /(webpack|turbopack)Ignore:\s*true|@vite-ignore/;

/** Comments may stand before the first argument. A path that is one whole string is the bundler's own business. */
export const MAY_HAVE_SITES =
  /\b(import|require)\s*\(\s*([^"'\s]|["'][^"']*["']\s*[^)\s,])|\brequire\s*\.\s*(context|resolve|cache)|createRequire|webpackContext/;

const isPlain = (node: ESTree.Node): boolean =>
  node.type === "Literal" || (node.type === "TemplateLiteral" && node.expressions.length === 0);

export function findSites(file: SourceFile, root: string, code: string): ImportSite[] {
  const sites: ImportSite[] = [];
  const properties = new Set<ESTree.Node>();
  const isCreated = (node: ESTree.Node) =>
    file.bindings
      .find(node)
      ?.values.some((value) => value.type === "CallExpression" && calledName(value.callee) === "createRequire");
  const isRequire = (node: ESTree.Node) => file.isGlobal(node, "require") || isCreated(node);

  function note(kind: "import" | "require" | "resolve", node: ESTree.Node, path: ESTree.Node | undefined): void {
    if (!path) return;
    if (IGNORE_COMMENT.test(code.slice(node.start, path.start))) sites.push({ kind: "ignored", node, path });
    else if (kind === "resolve" || !isPlain(path)) sites.push({ kind, node, path, spellings: spell(file, root, path) });
    else if (node.type === "CallExpression" && isCreated(node.callee)) {
      const [source = ""] = spell(file, root, path);
      if (!isBuiltin(source)) sites.push({ kind: "created", node, source });
    }
  }

  function noteContext(node: ESTree.CallExpression): void {
    const [folder, ...rest] = node.arguments;
    const values = rest.map((value) => file.evaluate(value, "an argument of `require.context`"));
    const named = isRecord(values[0]) ? values[0] : undefined;
    const [isDeep = true, filter = /^/, mode = "sync"] = named ? [named.recursive, named.regExp, named.mode] : values;
    const spellings = folder ? spell(file, root, folder) : [];
    sites.push({
      kind: "context",
      node,
      spellings,
      isDeep: Boolean(isDeep),
      filter: filter as RegExp,
      isLazy: mode !== "sync",
    });
  }

  new Visitor({
    ImportExpression: (node) => note("import", node, node.source),
    CallExpression(node) {
      const {
        callee,
        arguments: [first],
      } = node;
      if (callee.type !== "MemberExpression") return void (isRequire(callee) && note("require", node, first));
      const name = calledName(callee);
      if (name === "webpackContext" && callee.object.type === "MetaProperty") noteContext(node);
      if (name === "context" && isRequire(callee.object)) noteContext(node);
      if ((name === "resolve" || name === "resolveWeak") && isRequire(callee.object)) note("resolve", node, first);
    },
    Identifier(node) {
      if (node.name === "require" && !properties.has(node) && isCreated(node))
        sites.push({ kind: "created-name", node });
    },
    Property: ({ key, shorthand }) => void (shorthand || properties.add(key)),
    MemberExpression(node) {
      if (!node.computed) properties.add(node.property);
      if (nameOf(node.property) === "cache" && file.isGlobal(node.object, "require"))
        sites.push({ kind: "cache", node });
    },
  }).visit(file.program);
  return sites;
}
