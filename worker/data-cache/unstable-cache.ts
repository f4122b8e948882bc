import { ENDLESS, FOREVER } from "../../protocol/cache/life.ts";
import { newFill } from "../request/fill.ts";
import { currentScope } from "../request/scope.ts";
import { dataKey } from "./data-key.ts";
import { bypassesData, readData, runInFill } from "./read-data.ts";
import { appTags } from "./tags.ts";

interface Options {
  revalidate?: number | false;
  tags?: string[];
}

/** Keeps a function's results, as JSON, for each list of arguments. Where it can, the build binds a hash of its code. */
export function unstable_cache<Values extends unknown[], Result>(
  this: unknown,
  callback: (...values: Values) => Promise<Result>,
  keyParts: string[] = [],
  { revalidate = false, tags: names = [] }: Options = {},
): (...values: Values) => Promise<Result> {
  if (revalidate !== false && !(typeof revalidate === "number" && revalidate > 0)) {
    throw new TypeError(`unstable_cache(): revalidate must be false or above 0, but got ${String(revalidate)}.`);
  }
  const life = { ...ENDLESS, revalidate: Math.min(revalidate || FOREVER, FOREVER) };
  const tags = appTags(names, "unstable_cache()");

  const [kind, code] = typeof this === "string" ? ["lasting-function", this] : ["function", String(callback)];

  return async (...values) => {
    const scope = currentScope();
    if (!scope) return callback(...values);
    const run = () => runInFill(scope, newFill("unstable_cache", scope.cache?.fill), () => callback(...values));
    if (bypassesData(scope) || scope.cache?.options.fetchCache === "force-no-store") return run();

    const key = await dataKey(kind, [code, keyParts, tags, life.revalidate, values]);
    let made: { result: Result } | undefined;
    const entry = await readData(scope, key, async () => {
      made = { result: await run() };
      return { meta: null, parts: [new TextEncoder().encode(JSON.stringify(made))], tags, life };
    });
    // The call that ran the function gets its very result, dates and all.
    return (made ?? (JSON.parse(new TextDecoder().decode(entry?.parts[0])) as { result: Result })).result;
  };
}
