import { kindOf } from "../../protocol/cache/plan.ts";
import { joinPath } from "../../protocol/path.ts";
import { dataOutlivesDeploy } from "../platform/settings.ts";
import type { Invocation } from "../request/scope.ts";
import type { RouteTarget } from "../routes/targets.ts";
import type { Reader } from "../store/read-entry.ts";

const LASTING_KINDS = ["fetch", "lasting-function", "reads"];

export function isLasting({ env }: Invocation, key: string): boolean {
  return LASTING_KINDS.includes(kindOf(key)) && dataOutlivesDeploy(env);
}

/** A page that was never rendered is likely to read some of what others of its route did. */
export function readerOf(invocation: Invocation, { route, segments }: RouteTarget): Reader {
  const ofRoute = `reads:${route.id}`;
  return {
    names: route.pattern.includes("/[") ? [`${ofRoute} ${joinPath(segments)}`, ofRoute] : [ofRoute],
    isLasting: (key) => isLasting(invocation, key),
  };
}
