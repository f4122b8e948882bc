import { currentScope } from "../request/scope.ts";

/** Notices a render that reads the clock or chance outside any cache. Only the build pays for this. */
export function noteVolatile(api: string): void {
  const fill = currentScope()?.cache?.fill;
  if (fill?.hole) fill.volatileApi ??= api;
}

function watch(owner: object, name: string, api: string): void {
  const original = Reflect.get(owner, name).bind(owner);
  Reflect.set(owner, name, (...values: unknown[]) => (noteVolatile(api), original(...values)));
}

export function watchChance(): void {
  watch(Math, "random", "Math.random()");
  watch(crypto, "randomUUID", "crypto.randomUUID()");
  watch(crypto, "getRandomValues", "crypto.getRandomValues()");
}
