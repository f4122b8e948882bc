import { expireTime } from "virtual:selvage/app";
import { ENDLESS, FOREVER, type Life, shortest } from "../../protocol/cache/life.ts";
import type { RouteOptions } from "../../protocol/cache/plan.ts";
import { pathTagsOf } from "../data-cache/tags.ts";
import { type Fill, newFill } from "../request/fill.ts";
import type { Invocation } from "../request/scope.ts";
import { type RouteTarget, urlSegmentsOf } from "../routes/targets.ts";
import type { Rendered } from "../store/read-entry.ts";
import type { RouteMeta } from "./route-entry.ts";

export type Output = Pick<Rendered<RouteMeta>, "meta" | "parts" | "rootBoundaryId">;

export interface RenderJob {
  invocation: Invocation;
  target: RouteTarget;
  options: RouteOptions;
  fill: Fill;
}

/** Renders one kind of route for all visitors. Undefined if it has set the fill's `dynamicReason`. */
export type RouteRenderer = (job: RenderJob) => Promise<Output | undefined>;

/** How long a route that asked for the request is spared another attempt. Other data may lead it another way. */
const DYNAMIC_LIFE: Life = { ...ENDLESS, revalidate: 60 };

/** Renders a page or a handler's GET for all visitors. If it asks for the request, the result only says so. */
export async function renderRoute(
  invocation: Invocation,
  target: RouteTarget,
  options: RouteOptions,
  render: RouteRenderer,
  fill = newFill("route"),
): Promise<Rendered<RouteMeta>> {
  const output = await render({ invocation, target, options, fill }).catch((error) =>
    fill.dynamicReason ? undefined : Promise.reject(error),
  );

  const tags = [...fill.tags, ...pathTagsOf(target.route, urlSegmentsOf(target))];
  if (!output || fill.dynamicReason) return dynamicMarker(fill.dynamicReason as string, tags);
  const life = shortest(fill.life, { ...ENDLESS, revalidate: options.revalidate || FOREVER });
  if (life.revalidate < FOREVER && life.expire === FOREVER) life.expire = Math.max(expireTime, life.revalidate);
  return { ...output, tags, life, isTransient: "status" in output.meta && output.meta.status >= 300 };
}

export function dynamicMarker(reason: string, tags: string[]): Rendered<RouteMeta> {
  return { meta: { kind: "dynamic", reason }, parts: [], tags, life: DYNAMIC_LIFE, isTransient: true };
}
