import { AsyncLocalStorage } from "node:async_hooks";

/**
 * A generator, or the `pull` of a stream, runs in the scope of whoever asks for a value. For an action's result that
 * is the render that sends it, so those in `value` are tied to the scope of this call.
 */
export function keepingScope<Value>(value: Value, seen = new Set<unknown>()): Value {
  if (typeof value !== "object" || value === null || seen.has(value)) return value;
  seen.add(value);
  if (value instanceof ReadableStream) {
    const tieReader = AsyncLocalStorage.bind((reader: object) => tie(reader, "read"));
    const getReader = value.getReader.bind(value);
    Reflect.set(value, "getReader", (options: never) => tieReader(getReader(options)));
  } else if (Symbol.asyncIterator in value && "next" in value) {
    tie(value, "next");
  } else if (Array.isArray(value) || (Object.getPrototypeOf(value) === Object.prototype && !("$$typeof" in value))) {
    for (const inner of Object.values(value)) keepingScope(inner, seen);
  }
  return value;
}

function tie(owner: object, method: string): object {
  Reflect.set(owner, method, AsyncLocalStorage.bind(Reflect.get(owner, method).bind(owner)));
  return owner;
}
