import { type Query, queryOf, settled } from "../../protocol/page-props.ts";
import { currentScope, runInScope } from "../scope/scope.ts";
import { currentVisit } from "../scope/visit.ts";

/** A cacheable render has no query. There the promise asks for the request, but only if the page awaits it. */
export function searchParamsProp(search: string | undefined): PromiseLike<Query> {
  if (search !== undefined) return settled(queryOf(search));
  const scope = currentScope()!;
  // workerd can lose the async context when it calls a thenable that is no native promise.
  const read = async (): Promise<Query> => runInScope(scope, () => queryOf(currentVisit("searchParams").routeSearch));
  const lazy: Pick<Promise<Query>, "then" | "catch" | "finally"> = {
    // oxlint-disable-next-line unicorn/no-thenable
    then: (onValue, onError) => read().then(onValue, onError),
    catch: (onError) => read().catch(onError),
    finally: (onEnd) => read().finally(onEnd),
  };
  return lazy;
}
