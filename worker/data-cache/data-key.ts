import { sha256 } from "../platform/sha256.ts";

/** Hashes values so that only equal ones share a key: each is written with its type and its length. */
export async function dataKey(kind: string, values: unknown): Promise<string> {
  return `${kind}:${await sha256(spell(values, []))}`;
}

function spell(value: unknown, above: readonly unknown[]): string {
  // JSON keeps lone surrogates apart, which UTF-8 would not.
  if (typeof value !== "object" || value === null) return field(typeof value, JSON.stringify(String(value)));
  if (above.includes(value)) throw new TypeError("An argument of a cached function contains itself. Pass plain data.");
  const list = (type: string, items: Iterable<unknown>) =>
    field(type, Array.from(items, (item) => spell(item, [...above, value])).join(""));
  if (value instanceof ArrayBuffer) return field("bytes", Buffer.from(value).toString("base64"));
  if (ArrayBuffer.isView(value)) {
    return field(
      value.constructor.name,
      Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64"),
    );
  }
  if (Symbol.iterator in value) return list(value.constructor.name, value as Iterable<unknown>);
  if ("toJSON" in value && typeof value.toJSON === "function") return list("json", [value.toJSON()]);
  return value instanceof RegExp ? list("pattern", [String(value)]) : list("object", Object.entries(value));
}

const field = (type: string, text: string) => `${type}:${text.length}:${text}`;
