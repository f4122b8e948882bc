export type Query = Record<string, string | string[]>;

/** A repeated key gives an array. */
export function queryOf(search: string): Query {
  if (search.length < 2) return {};
  const values = new Map<string, string[]>();
  for (const [key, value] of new URLSearchParams(search)) {
    if (!values.get(key)?.push(value)) values.set(key, [value]);
  }
  return Object.fromEntries([...values].map(([key, all]) => [key, all.length > 1 ? all : all[0]!]));
}

/** A promise that React's `use` can read without suspending. */
export function settled<Value>(value: Value): Promise<Value> {
  return Object.assign(Promise.resolve(value), { status: "fulfilled", value });
}
