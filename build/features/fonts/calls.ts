import { type ESTree, Visitor } from "rolldown/utils";
import { nameOf, type SourceFile } from "../../project/source-file.ts";

export interface FontCall {
  node: ESTree.CallExpression;
  /** The import that the call's font replaces, and whose place among the stylesheets it takes. */
  declaration: ESTree.ImportDeclaration;
  source: "local" | "google";
  /** The loader's name for a Google font, and the constant's for a local one. */
  name: string;
  options: unknown;
}

const FONT_MODULE = /^@?next\/font\/(local|google)(?:\/index)?(?:\.js)?$/;

export function fontImports(file: SourceFile): ESTree.ImportDeclaration[] {
  return file.program.body.filter(
    (node): node is ESTree.ImportDeclaration =>
      node.type === "ImportDeclaration" && FONT_MODULE.test(node.source.value) && node.importKind !== "type",
  );
}

export function findFontCalls(file: SourceFile): FontCall[] {
  const loaders = new Map<string | undefined, { declaration: ESTree.ImportDeclaration; imported?: string }>();
  for (const declaration of fontImports(file)) {
    for (const specifier of declaration.specifiers) {
      if (specifier.type === "ImportNamespaceSpecifier")
        throw file.error(specifier, "fonts are loaded at build time, so each must be imported by name.");
      loaders.set(specifier.local.name, {
        declaration,
        imported: specifier.type === "ImportSpecifier" ? nameOf(specifier.imported) : undefined,
      });
    }
  }

  const calls: FontCall[] = [];
  const constants = new Map<ESTree.Node | null, string | undefined>();
  new Visitor({
    VariableDeclarator: ({ id, init }) => void constants.set(init, nameOf(id)),
    CallExpression(node) {
      const loader = loaders.get(nameOf(node.callee));
      if (!loader) return;
      const { declaration, imported = "" } = loader;
      const source = declaration.source.value.includes("google") ? "google" : "local";
      const options = node.arguments[0] ? file.evaluate(node.arguments[0], "a font's options") : {};
      calls.push({
        node,
        declaration,
        source,
        options,
        name: source === "google" ? imported : (constants.get(node) ?? "font"),
      });
    },
  }).visit(file.program);
  return calls;
}
