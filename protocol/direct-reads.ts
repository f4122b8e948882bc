// Next.js 14 hands over params, cookies and the like as they are. Next.js 15 gives promises that can still be read so.
import { beforeNext15 } from "virtual:selvage/settings";

/** React and the language ask any value for these. */
const PROBES = /^(then|toJSON|\$\$typeof|_debugInfo|displayName)$/;
/** React keeps a promise's state in these. */
const OF_PROMISE = /^(status|value|reason)$/;

/** What an app from before Next.js 16 gets in place of a promise of `value`. It can be awaited either way. */
export function direct<Value extends object>(value: Value): Promise<Value> {
  if (beforeNext15) return value as Promise<Value>;
  const promise = Object.defineProperties(Promise.resolve(value), {
    status: { value: "fulfilled", writable: true },
    value: { value, writable: true },
  });
  for (let from = value; from && from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const key of Reflect.ownKeys(from)) {
      if (Object.hasOwn(promise, key) || Object.hasOwn(Promise.prototype, key)) continue;
      const get = (): unknown => {
        const member: unknown = Reflect.get(value, key);
        return typeof member === "function" ? member.bind(value) : member;
      };
      Object.defineProperty(promise, key, { get, enumerable: from === value });
    }
  }
  return promise;
}

/** Calls `onLook` whenever the app looks for a key of a query, or awaits it. */
export function watchKeys<Query extends object>(query: Query, onLook: () => unknown): Query {
  const look = (key: string | symbol): void => {
    if (typeof key === "symbol" || key in Object.prototype || PROBES.test(key)) return;
    if (beforeNext15 || !OF_PROMISE.test(key)) onLook();
  };
  return new Proxy(query, {
    get(_, key) {
      look(key);
      const member: unknown = Reflect.get(query, key);
      // A promise's own method refuses a proxy as `this`.
      if (member !== Promise.prototype.then) return member;
      return (...handlers: []) => (onLook(), (query as Promise<unknown>).then(...handlers));
    },
    has: (_, key) => (look(key), key in query),
    ownKeys: () => (onLook(), Reflect.ownKeys(query)),
  });
}

/** As `direct`, for a query that a cacheable render does not have. `ask` asks for the request. */
export function directOnDemand<Query extends object>(promise: Promise<Query>, ask: () => unknown): Promise<Query> {
  return watchKeys(beforeNext15 ? ({} as Promise<Query>) : promise, ask);
}
