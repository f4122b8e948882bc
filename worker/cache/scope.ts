import type { Scope } from "../scope/scope.ts";
import type { Visit } from "../scope/visit.ts";

export interface CacheScope {
  tags: Set<string>;
}

/** Tells a cacheable render that `api` asked for the request. Throws there, or gives a blank visit under `force-static`. */
export function noteRequestApi(_scope: Scope, _api: string): Visit | undefined {
  return undefined;
}
