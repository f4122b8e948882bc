/** Evaluates code where workerd has been told to allow that. Undefined leaves it to the platform, which refuses. */
type Evaluate = (code: string) => object | undefined;

function compilingThrough(evaluate: Evaluate, platform: FunctionConstructor, keyword: string): FunctionConstructor {
  const compile = (values: string[]): object =>
    evaluate(`(${keyword} (${values.slice(0, -1).join()}\n) {\n${values.at(-1) ?? ""}\n})`) ?? platform(...values);
  const replaced = new Proxy(platform, {
    apply: (_base, _self, values) => compile(values),
    construct: (_base, values) => compile(values),
  });
  Object.defineProperty(platform.prototype, "constructor", { value: replaced });
  return replaced;
}

/** For the build and for development. Content libraries turn MDX into a function while a page renders. */
export function installCompiling(evaluate: Evaluate): void {
  compilingThrough(evaluate, (async () => {}).constructor as FunctionConstructor, "async function");
  globalThis.Function = compilingThrough(evaluate, Function, "function");
}
