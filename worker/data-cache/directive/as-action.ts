// A cached function that is passed to a client component travels as an action. The build gives each file one action for
// all of them, whose sealed closure names the function, so nobody can call one that no page has handed out.
import type { CachedFunction } from "../../../protocol/cache/directive.ts";

type Body = (...values: unknown[]) => Promise<unknown>;
/** Makes the file's action, for one function and its bound values. */
export type Refer = (name: string, bound: unknown[]) => Body;

const functions = new Map<string, Body>();

export const callCached = (name: string, values: unknown[]): Promise<unknown> => functions.get(name)!(...values);

/** Makes `own` look like the action that `find` gives. That is sought only when React writes it. */
export function standFor(own: Body, find: () => Body): Body {
  const forwarded = (key: string) => ({ configurable: true, get: () => Reflect.get(find(), key) });
  return Object.defineProperties(own, {
    $$typeof: { configurable: true, value: Symbol.for("react.server.reference") },
    $$id: forwarded("$$id"),
    $$bound: forwarded("$$bound"),
    bind: { configurable: true, value: (_: unknown, ...values: unknown[]) => find().bind(null, ...values) },
  });
}

export function asAction(run: Body, { file, name }: CachedFunction, refer: Refer): Body {
  const key = `${file}#${name}`;
  functions.set(key, run);
  const withBound = (bound: unknown[]): Body => {
    // Each render seals its own, since a promise belongs to the request that made it.
    const own = standFor(
      (...values) => run(...bound, ...values),
      () => refer(key, bound),
    );
    return Object.defineProperty(own, "bind", {
      value: (_: unknown, ...more: unknown[]) => withBound([...bound, ...more]),
    });
  };
  return withBound([]);
}
