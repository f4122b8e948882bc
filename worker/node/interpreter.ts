// workerd compiles no code at request time. The build sends each place that asks for that through `interpreting`.
// The real constructors stay as they are, so that no flaw which leads to them through an object can run code.
import type Sval from "sval";
import { ASYNC_CONSTRUCTOR } from "../../protocol/node.ts";

type Made = (...values: unknown[]) => unknown;
type Statement = { type: string; expression?: unknown };

declare function require(name: "sval"): typeof Sval;

const AsyncFunction = (async () => {}).constructor;
const realEval: unknown = Reflect.get(globalThis, "eval");

/**
 * Runs the body of a function. The interpreter's own `window` and `exports` are hidden, because code looks for those
 * to learn where it runs.
 */
function run(body: string, locals: object, returnsLast: boolean): unknown {
  // Required here, so that it is evaluated only if code is really made.
  const interpreter = new (require("sval"))({ sandBox: false });
  const source = `exports.run = function (window, exports, Function, __async, __locals) { with (__locals) {\n${body}\n} }`;
  const program = interpreter.parse(source);
  if (returnsLast) returnLast(Object(program).body[0].expression.right.body.body[0].body.body);
  interpreter.run(program);
  const scope = Object.create(null, { eval: { value: evaluating({}) }, ...Object.getOwnPropertyDescriptors(locals) });
  return interpreter.exports.run.call(globalThis, undefined, undefined, plainFunctions, asyncFunctions, scope);
}

function returnLast(statements: Statement[]): void {
  const last = statements.findLast(({ type }) => type !== "EmptyStatement");
  if (last?.type === "ExpressionStatement") Object.assign(last, { type: "ReturnStatement", argument: last.expression });
}

function constructing(real: object, keyword: string): object {
  function make(values: unknown[]): Made {
    const texts = values.map(String);
    const body = (texts.pop() ?? "").replace(new RegExp(`(?<=^return )${ASYNC_CONSTRUCTOR.source}`), "__async");
    return run(`return ${keyword} anonymous(${texts.join()}\n) {\n${body}\n}`, {}, false) as Made;
  }
  return new Proxy(real, { apply: (_real, _self, values) => make(values), construct: (_real, values) => make(values) });
}

const evaluating = (locals: object) => (code: unknown) => (typeof code === "string" ? run(code, locals, true) : code);
const plainFunctions = constructing(Function, "function");
const asyncFunctions = constructing(AsyncFunction, "async function");

/** What to call in place of `callee`, which may turn out to be anything. A direct `eval` can read `locals`. */
export function interpreting(callee: unknown, locals: object = {}): unknown {
  if (callee === realEval) return evaluating(locals);
  return callee === Function ? plainFunctions : callee === AsyncFunction ? asyncFunctions : callee;
}
