// What an app gets as `bcrypt` or `@node-rs/bcrypt`.
import bcryptjs from "bcryptjs";

type Text = string | Uint8Array;
type Callback<Value> = (error: Error | null, value?: Value) => void;

const DEFAULT_COST = 12;
const text = (value: Text): string => (value instanceof Uint8Array ? new TextDecoder().decode(value) : value);

function answer<Value>(work: () => Value, callback: unknown): Promise<Value> | undefined {
  const result = Promise.resolve().then(work);
  if (typeof callback !== "function") return result;
  void result.then((value) => (callback as Callback<Value>)(null, value), callback as Callback<Value>);
  return undefined;
}

export const getRounds = (hash: string): number => bcryptjs.getRounds(hash);
export const genSaltSync = (rounds?: unknown): string => bcryptjs.genSaltSync(typeof rounds === "number" ? rounds : 10);
export const hashSync = (data: Text, salt?: string | number | null): string =>
  bcryptjs.hashSync(text(data), salt ?? DEFAULT_COST);
export const compareSync = (data: Text, hash: Text): boolean => bcryptjs.compareSync(text(data), text(hash));

export const genSalt = (...values: unknown[]) => answer(() => genSaltSync(values[0]), values.at(-1));
export const hash = (data: Text, salt?: string | number, done?: unknown) => answer(() => hashSync(data, salt), done);
export const compare = (data: Text, hash: Text, done?: unknown) => answer(() => compareSync(data, hash), done);
export { compare as verify, compareSync as verifySync };

export default {
  getRounds,
  genSalt,
  genSaltSync,
  hash,
  hashSync,
  compare,
  compareSync,
  verify: compare,
  verifySync: compareSync,
};
