import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import MagicString from "magic-string";
import { type ESTree, Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { isCommonJs } from "../../bundling/commonjs.ts";
import { APP_SOURCE, edited, SCRIPT } from "../../bundling/transforms.ts";
import { nameOf, SourceFile } from "../../project/source-file.ts";

const isExports = (node: ESTree.Node): boolean =>
  node.type === "MemberExpression"
    ? nameOf(node.object) === "module" && nameOf(node.property) === "exports"
    : nameOf(node) === "exports";

interface Required {
  call: ESTree.Node;
  source: string;
  /** It stands where `await` may. Otherwise its module has to be loaded with the file. */
  canWait: boolean;
}

/** A file's `require` calls, and the names that it exports, if it assigns to its exports at all. */
function survey(file: SourceFile): { requires: Required[]; names?: string[] } {
  const requires: Required[] = [];
  const canWait = [true];
  const enter = (node: ESTree.Node) => void canWait.push("async" in node && node.async);
  const scopes = ["FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression", "ClassBody"].flatMap(
    (type) => [
      [type, enter],
      [`${type}:exit`, () => void canWait.pop()],
    ],
  );
  let names: (string | undefined)[] | undefined;
  new Visitor({
    ...Object.fromEntries(scopes),
    CallExpression(call: ESTree.CallExpression) {
      const [source] = call.arguments;
      if (nameOf(call.callee) === "require" && source?.type === "Literal")
        requires.push({ call, source: String(source.value), canWait: canWait.at(-1)! });
    },
    AssignmentExpression({ left, right }: ESTree.AssignmentExpression) {
      if (left.type !== "MemberExpression") return;
      if (isExports(left.object)) (names ??= []).push(nameOf(left.property));
      if (!isExports(left)) return;
      const value = right.type === "Identifier" ? file.constant(right.name) : right;
      const properties = value?.type === "ObjectExpression" ? value.properties : [];
      (names ??= []).push(...properties.map((it) => (it.type === "Property" ? nameOf(it.key) : undefined)));
    },
  }).visit(file.program);
  const isUsable = (name: string | undefined): name is string =>
    name !== "default" && /^[a-z$][\w$]*$/i.test(name ?? "");
  return { requires, names: names && file.exportNames.length === 0 ? [...new Set(names.filter(isUsable))] : undefined };
}

/** Whether `require` gives what `import` would call the default export. */
function isWholeInDefault(id: string): boolean {
  const path = id.replace(/\?.*/, "");
  if (!isAbsolute(path) || path.endsWith(".json")) return true;
  return SCRIPT.test(path) && isCommonJs(readFileSync(path, "utf8"));
}

/** The bundler takes CommonJS in the app's own files, and Vite's development server does not. */
export function commonJsInApp(root: string): Plugin {
  return {
    name: "selvage:dev-commonjs",
    enforce: "pre",
    transform: {
      filter: { id: APP_SOURCE, code: /\brequire\(|\bexports\b/ },
      async handler(code, id) {
        const file = new SourceFile(root, id, code);
        const { requires, names } = survey(file);
        const text = new MagicString(code);
        const start = file.program.body.findLast((node) => "directive" in node && node.directive)?.end ?? 0;
        for (const [index, { call, source, canWait }] of requires.entries()) {
          const found = await this.resolve(source, id);
          if (!found) continue;
          const value = isWholeInDefault(found.id) ? "it.__esModule ? it : it.default" : "it";
          // A module that only a browser can load must not fail the server, which never reaches the call.
          const load = `await import(${JSON.stringify(source)}).then((it) => () => ${value}, (error) => () => { throw error; })`;
          text.appendLeft(start, `;const __required${index} = ${canWait ? "(take) => take()" : load};`);
          text.overwrite(call.start, call.end, `__required${index}(${canWait ? load : ""})`, { contentOnly: true });
        }
        if (names) {
          const locals = names.map((name) => `${name}: __export_${name}`);
          const exported = names.map((name) => `__export_${name} as ${name}`);
          text.appendLeft(start, ";const module = { exports: {} }; let { exports } = module;");
          text.append(
            `\nconst { ${locals} } = module.exports;\nexport { ${exported} };\nexport default module.exports;`,
          );
        }
        return edited(text);
      },
    },
  };
}
