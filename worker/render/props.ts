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

function lazily<Value>(read: () => Promise<Value>): PromiseLike<Value> {
  const lazy: Pick<Promise<Value>, "then" | "catch" | "finally"> = {
    // oxlint-disable-next-line unicorn/no-thenable
    then: (onValue, onError) => read().then(onValue, onError),
    catch: (onError) => read().catch(onError),
    finally: (onEnd) => read().finally(onEnd),
  };
  return lazy;
}
