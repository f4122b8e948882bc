import { cacheComponents } from "virtual:selvage/settings";
import { type Query, queryOf, settled } from "../../protocol/page-props.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { postpone } from "../request/fill.ts";
import { currentScope, runInScope } from "../request/scope.ts";
import { currentVisit } from "../request/visit.ts";
import type { Segment } from "./layout.ts";

/** A cacheable render has no query. There the promise asks for the request, but only if the page awaits it. */
export function searchParamsProp(search: string | undefined): PromiseLike<Query> {
  if (search !== undefined) return settled(queryOf(search));
  const scope = currentScope()!;
  // workerd can lose the async context when it calls a thenable that is no native promise.
  const read = async (): Promise<Query> =>
    runInScope(scope, () => postpone("searchParams") ?? queryOf(currentVisit("searchParams").routeSearch));
  return lazily(read);
}

/** Whether a shell is being rendered that serves any value of one of this segment's params. */
export function hasOpenParams({ place, params }: Segment): boolean {
  if (!cacheComponents || !currentScope()?.target?.isFallback) return false;
  return place.includes("[...") || place.split("/[").length - 1 > Object.keys(params).length;
}

export function paramsProp(segment: Segment, params = segment.params): PromiseLike<Params> {
  if (!cacheComponents || !hasOpenParams(segment)) return settled(params);
  const scope = currentScope()!;
  return lazily(() => runInScope(scope, () => postpone("params")!));
}

/** A real promise, since pages test for one. It does its work only when it is awaited, which calls a subclass's `then`. */
class LazyPromise<Value> extends Promise<Value> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }
}

function lazily<Value>(read: () => Promise<Value>): Promise<Value> {
  const value: Promise<Value>["then"] = (onValue, onError) => read().then(onValue, onError);
  // oxlint-disable-next-line unicorn/no-thenable
  return Object.defineProperty(new LazyPromise<Value>(() => {}), "then", { value });
}
