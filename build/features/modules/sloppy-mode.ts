import MagicString from "magic-string";
import { type ESTree, Visitor } from "rolldown/utils";
import type { Plugin } from "vite";
import { isStrict, lacksModuleSyntax } from "../../bundling/commonjs.ts";
import { edited, isScan, oncePerSource } from "../../bundling/transforms.ts";
import { SourceFile } from "../../project/source-file.ts";

const MODULE_NAMES = ["module", "exports", "require"];

/** What a script means only outside strict mode, in words that mean the same inside it. */
function makeStrict(root: string, code: string, id: string): ReturnType<typeof edited> {
  if (isStrict(code) || !lacksModuleSyntax(code)) return undefined;
  const file = SourceFile.attempt(root, id, code);
  if (!file) return undefined;
  const text = new MagicString(code);
  const assignTo = (target: ESTree.Node) => {
    if (target.type === "Identifier" && !MODULE_NAMES.includes(target.name) && !file.bindings.find(target))
      text.appendLeft(target.start, "globalThis.");
  };
  new Visitor({
    AssignmentExpression: ({ left, operator }) => void (operator === "=" && assignTo(left)),
    ForInStatement: ({ left }) => assignTo(left),
    ForOfStatement: ({ left }) => assignTo(left),
    // A function that is called as it stands has the global object for `this`.
    CallExpression({ callee, arguments: values, end }) {
      const called = callee.type === "ParenthesizedExpression" ? callee.expression : callee;
      const body = called.type === "FunctionExpression" ? code.slice(called.body!.start, called.end) : "";
      if (!/\bthis\b/.test(body) || /^\{\s*["']use strict/.test(body)) return;
      text.overwrite(callee.end, values[0]?.start ?? end - 1, `.call(globalThis${values.length > 0 ? ", " : ""}`);
    },
  }).visit(file.program);
  return edited(text);
}

/** A bundle is an ES module, and so strict, while CommonJS is not unless it says so. */
export function sloppyMode(root: string): Plugin {
  const convert = oncePerSource((code, id) => makeStrict(root, code, id));
  return {
    name: "selvage:sloppy-mode",
    // The development server runs CommonJS as it is, but for the browser.
    applyToEnvironment: ({ name, config }) => config.command === "build" || name === "client",
    transform: {
      filter: { id: /^[^\0?]*\.c?js$/, code: /\b(module|exports|require|define)\b/ },
      handler(code, id) {
        return isScan(this.environment) ? undefined : convert(code, id);
      },
    },
  };
}
