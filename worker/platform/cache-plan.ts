import { planText } from "virtual:selvage/app";
import type { CachePlan, RoutePlan } from "../../protocol/cache/plan.ts";
import { parseJson } from "../../protocol/json.ts";

/** Absent in development, where nothing is prerendered. */
export const plan = parseJson(planText) as CachePlan | undefined;

const UNPLANNED: RoutePlan = {};

export function planOf(route: { id: string }): RoutePlan {
  return plan?.routes[route.id] ?? UNPLANNED;
}
