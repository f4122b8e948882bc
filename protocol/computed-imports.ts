// What the build puts in place of an `import()` or `require()` whose path is computed.

/** Each module that the path may name, under all the ways to spell it. */
export type Candidates = [requests: string[], load: () => unknown][];

export function moduleNotFound(request: unknown): never {
  throw Object.assign(new Error(`Cannot find module '${request}'`), { code: "MODULE_NOT_FOUND" });
}

export function requireFrom(candidates: Candidates, request: unknown): unknown {
  return (candidates.find(([requests]) => requests.includes(String(request))) ?? moduleNotFound(request))[1]();
}

export const importFrom = async (candidates: Candidates, request: unknown): Promise<unknown> =>
  requireFrom(candidates, request);

/** The result of `require.context()`. */
export function contextOf(candidates: Candidates, isLazy: boolean): object {
  return Object.assign((request: string) => (isLazy ? importFrom : requireFrom)(candidates, request), {
    keys: () => candidates.map(([[request]]) => request),
    resolve: (request: string) => request,
  });
}
