import { env } from "cloudflare:workers";
import { AsyncLocalStorage } from "node:async_hooks";
import { EVAL_BINDING } from "../../../protocol/cache/prerender.ts";

const permission = new AsyncLocalStorage<true>();

/** Only such a render may compile code. Any other meets the refusal that the deployed Worker would. */
export const mayCompile = <Result>(render: () => Result): Result => permission.run(true, render);

function permitting(platform: FunctionConstructor, keyword: string): FunctionConstructor {
  function compile(values: string[]): object {
    if (!permission.getStore()) return platform(...values);
    const binding = Reflect.get(env, EVAL_BINDING) as { eval(code: string): object };
    return binding.eval(`(${keyword} (${values.slice(0, -1).join()}\n) {\n${values.at(-1) ?? ""}\n})`);
  }
  const permitted = new Proxy(platform, {
    apply: (_base, _self, values) => compile(values),
    construct: (_base, values) => compile(values),
  });
  Object.defineProperty(platform.prototype, "constructor", { value: permitted });
  return permitted;
}

/** Content libraries turn MDX into a function while a page renders. */
export function installCompiling(): void {
  permitting((async () => {}).constructor as FunctionConstructor, "async function");
  globalThis.Function = permitting(Function, "function");
}
