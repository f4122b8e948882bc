import { beforeNext16, cacheComponents } from "virtual:selvage/settings";
import { direct, directOnDemand, watchKeys } from "../../protocol/direct-reads.ts";
import { type Query, queryOf, settled } from "../../protocol/page-props.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { postpone } from "../request/fill.ts";
import { noteOfRender } from "../request/last-renders.ts";
import { currentScope, runInScope } from "../request/scope.ts";
import { currentVisit } from "../request/visit.ts";
import type { Segment } from "./layout.ts";

/** A cacheable render has no query. There the promise asks for the request, but only if the page awaits it. */
export function searchParamsProp(search: string | undefined): PromiseLike<Query> {
  if (search !== undefined) return known("searchParams", queryOf(search));
  const scope = currentScope()!;
  // workerd can lose the async context when it calls a thenable that is no native promise.
  const read = async (): Promise<Query> =>
    runInScope(scope, () => postpone("searchParams") ?? queryOf(currentVisit("searchParams").routeSearch));
  return beforeNext16
    ? directOnDemand(lazily(read), () => runInScope(scope, () => currentVisit("searchParams")))
    : lazily(read);
}

function known<Value extends object>(name: "params" | "searchParams", value: Value): Promise<Value> {
  if (import.meta.env.DEV) return beforeNext16 ? watchedDirect(name, value) : watched(name, value);
  return beforeNext16 ? direct(value) : settled(value);
}

/** Whether a shell is being rendered that serves any value of one of this segment's params. */
export function hasOpenParams({ place, params }: Segment): boolean {
  if (!cacheComponents || !currentScope()?.target?.isFallback) return false;
  return place.includes("[...") || place.split("/[").length - 1 > Object.keys(params).length;
}

export function paramsProp(segment: Segment, params = segment.params): PromiseLike<Params> {
  if (!cacheComponents || !hasOpenParams(segment)) return known("params", params);
  const scope = currentScope()!;
  return lazily(() => runInScope(scope, () => postpone("params")!));
}

/** A real promise, since pages test for one. It does its work only when it is awaited, which calls a subclass's `then`. */
class LazyPromise<Value> extends Promise<Value> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }
}

/** In development React looks into each prop, to show it in its tools. That is no read by the page. */
const isForTools = () => /DebugThenable|DebugModel/.test(new Error().stack ?? "");

function lazily<Value>(read: () => Promise<Value>): Promise<Value> {
  const value: Promise<Value>["then"] = (onValue, onError) => {
    return (import.meta.env.DEV && isForTools() ? Promise.resolve({} as Value) : read()).then(onValue, onError);
  };
  // oxlint-disable-next-line unicorn/no-thenable
  return Object.defineProperty(new LazyPromise<Value>(() => {}), "then", { value });
}

/** In development: notes that the query is read, and explains a read of the promise in place of its value. */
function watched<Value extends object>(name: "params" | "searchParams", value: Value): Promise<Value> {
  const scope = currentScope();
  const promise = name === "params" ? settled(value) : lazily(async () => (noteOfRender(scope, { api: name }), value));
  for (const key of Object.keys(value).filter((it) => !(it in promise) && !/^(status|value|reason)$/.test(it))) {
    const message = `\`${name}.${key}\` is undefined, because \`${name}\` is a promise. Write \`(await ${name}).${key}\`.`;
    const get = () => noteOfRender(scope, { problem: new Error(message).stack });
    Object.defineProperty(promise, key, { get });
  }
  return promise;
}

/** As `watched`, where a read without `await` is no mistake. */
function watchedDirect<Value extends object>(name: "params" | "searchParams", value: Value): Promise<Value> {
  const scope = currentScope();
  if (name === "params") return direct(value);
  return watchKeys(direct(value), () => isForTools() || noteOfRender(scope, { api: name }));
}
