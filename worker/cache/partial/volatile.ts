import { currentScope } from "../../scope/scope.ts";

function note(api: string): void {
  const fill = currentScope()?.cache?.fill;
  if (fill?.hole) fill.volatileApi ??= api;
}

function watch(owner: object, name: string, api: string): void {
  const original = Reflect.get(owner, name).bind(owner);
  Reflect.set(owner, name, (...values: unknown[]) => (note(api), original(...values)));
}

/** Notices a render that reads the clock or chance outside any cache. Only the build pays for this. */
export function watchVolatileApis(): void {
  watch(Math, "random", "Math.random()");
  watch(Date, "now", "Date.now()");
  watch(crypto, "randomUUID", "crypto.randomUUID()");
  watch(crypto, "getRandomValues", "crypto.getRandomValues()");
  globalThis.Date = new Proxy(Date, {
    construct(base, values, subclass) {
      if (values.length === 0) note("new Date()");
      return Reflect.construct(base, values, subclass);
    },
  });
}
