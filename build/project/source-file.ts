import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { type ESTree, parseSync, Visitor } from "rolldown/utils";
import { BuildError } from "../messages/build-error.ts";
import { Bindings } from "./bindings.ts";
import type { Project } from "./project.ts";

/** The file with this name beside `app/`, such as `proxy.ts`. */
export function findRootFile({ sourceDir, config }: Project, name: string): string | undefined {
  const extensions = [...config.pageExtensions, "ts", "tsx", "js", "jsx", "mjs"];
  return extensions.map((extension) => join(sourceDir, `${name}.${extension}`)).find(existsSync);
}

export function nameOf(node: ESTree.Node): string | undefined {
  return node.type === "Identifier" ? node.name : node.type === "Literal" ? String(node.value) : undefined;
}

/** A module of the app, read but not run. */
export class SourceFile {
  /** From the project's root, for messages. */
  readonly name: string;
  readonly program: ESTree.Program;
  readonly exportNames: string[];
  readonly path: string;
  readonly hasModuleSyntax: boolean;
  readonly #code: string;
  #bindings: Bindings | undefined;

  /** Undefined for a file that does not parse, which the bundler will report. */
  static attempt(root: string, id: string, code: string): SourceFile | undefined {
    try {
      return new SourceFile(root, id.replace(/\?.*/, ""), code);
    } catch (error) {
      if (error instanceof BuildError) return undefined;
      throw error;
    }
  }

  constructor(root: string, path: string, code: string) {
    this.name = relative(root, path);
    this.path = path;
    this.#code = code;
    const lang = /\.[cm]?ts$/.test(path) ? "ts" : /\/node_modules\/.*\.[cm]?js$/.test(path) ? "jsx" : "tsx";
    const { program, module, errors } = parseSync(path, code, { lang });
    this.hasModuleSyntax = module.hasModuleSyntax;
    const [error] = errors;
    if (error) throw this.error({ start: error.labels[0]?.start ?? 0 }, `${error.message}. Correct the syntax.`);
    this.program = program;
    this.exportNames = module.staticExports
      .flatMap(({ entries }) => entries)
      .filter(({ isType }) => !isType)
      .map(({ exportName }) => exportName.name ?? exportName.kind.toLowerCase());
  }

  get bindings(): Bindings {
    return (this.#bindings ??= new Bindings(this.program));
  }

  /** Whether the node is the global of this name. */
  isGlobal(node: ESTree.Node, name: string): boolean {
    return node.type === "Identifier" && node.name === name && !this.bindings.find(node);
  }

  isShorthand({ start, end }: ESTree.Span): boolean {
    let found = false;
    new Visitor({ Property: (it) => void (found ||= it.shorthand && it.start === start && it.end === end) }).visit(
      this.program,
    );
    return found;
  }

  /** The message behind the file's name and the line. */
  about(at: { start: number }, message: string): string {
    return `${this.name}:${this.#code.slice(0, at.start).split("\n").length}: ${message}`;
  }

  error(at: { start: number }, message: string): BuildError {
    return new BuildError(this.about(at, message));
  }

  /** The names under which this file has the default export of `source`. */
  defaultImports(source: RegExp): string[] {
    return this.program.body
      .flatMap((node) => (node.type === "ImportDeclaration" && source.test(node.source.value) ? node.specifiers : []))
      .filter(
        (it) =>
          it.type === "ImportDefaultSpecifier" || (it.type === "ImportSpecifier" && nameOf(it.imported) === "default"),
      )
      .map(({ local }) => local.name);
  }

  /** The initial value of a top-level `const`. */
  constant(name: string): ESTree.Expression | undefined {
    for (const statement of this.program.body) {
      const declaration = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      if (declaration?.type !== "VariableDeclaration") continue;
      const found = declaration.declarations.find(({ id }) => id.type === "Identifier" && id.name === name);
      if (found?.init) return found.init;
    }
    return undefined;
  }

  /** The value of an expression that is made of literals and this file's constants. `what` names it in the error. */
  evaluate(node: ESTree.Node, what: string): unknown {
    const evaluate = (inner: ESTree.Node) => this.evaluate(inner, what);
    switch (node.type) {
      case "Literal":
        return node.value;
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "ParenthesizedExpression":
        return evaluate(node.expression);
      case "TemplateLiteral":
        return String.raw(
          { raw: node.quasis.map(({ value }) => value.cooked ?? "") },
          ...node.expressions.map(evaluate),
        );
      case "ArrayExpression":
        return node.elements.flatMap((item) =>
          item?.type === "SpreadElement" ? evaluate(item.argument) : item ? [evaluate(item)] : [],
        );
      case "ObjectExpression":
        return Object.fromEntries(
          node.properties.flatMap((item) => {
            if (item.type === "SpreadElement") return Object.entries(Object(evaluate(item.argument)));
            const key = item.key.type === "Identifier" && !item.computed ? item.key.name : String(evaluate(item.key));
            return [[key, evaluate(item.value)]];
          }),
        );
      case "Identifier": {
        if (node.name === "undefined") return undefined;
        const value = this.constant(node.name);
        if (value && value.end <= node.start) return evaluate(value);
      }
    }
    const text = this.#code.slice(node.start, node.end);
    throw this.error(node, `${what} is read at build time, so it cannot use \`${text}\`. Write the value out.`);
  }
}
