type Evaluate = (code: string) => object;

function compilingThrough(evaluate: Evaluate, platform: FunctionConstructor, keyword: string): FunctionConstructor {
  const compile = (values: string[]): object =>
    evaluate(`(${keyword} (${values.slice(0, -1).join()}\n) {\n${values.at(-1) ?? ""}\n})`);
  return new Proxy(platform, {
    apply: (_base, _self, values) => compile(values),
    construct: (_base, values) => compile(values),
  });
}

/** As in the deployed Worker, the `constructor` of a plain function stays dead. */
export function installCompiling(evaluate: Evaluate): void {
  const AsyncFunction = (async () => {}).constructor as FunctionConstructor;
  const value = compilingThrough(evaluate, AsyncFunction, "async function");
  Object.defineProperty(AsyncFunction.prototype, "constructor", { value });
  globalThis.Function = compilingThrough(evaluate, Function, "function");
}
