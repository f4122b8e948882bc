import { expireTime } from "virtual:selvage/cache";
import { basePath } from "virtual:selvage/settings";
import { ENDLESS, FOREVER, type Life, shortest } from "../../../protocol/cache/life.ts";
import type { RouteOptions } from "../../../protocol/cache/plan.ts";
import { addBasePath } from "../../../protocol/path.ts";
import { runHandler } from "../../handler/run.ts";
import { type HandlerRoute, type PageRoute, pathOf, type Target, urlSegmentsOf } from "../../routes.ts";
import { type Invocation, runInScope } from "../../scope/scope.ts";
import { blankVisit } from "../../scope/visit.ts";
import { shelf } from "../isolate.ts";
import { type Fill, newFill } from "../scope.ts";
import type { Rendered } from "../store/read.ts";
import { storeResponse } from "../stored-response.ts";
import { pathTagsOf } from "../tags.ts";
import type { RouteMeta } from "./route-entry.ts";

type Output = Pick<Rendered<RouteMeta>, "meta" | "parts" | "rootBoundaryId">;

/** How long a route that asked for the request is spared another attempt. Other data may lead it another way. */
const DYNAMIC_LIFE: Life = { ...ENDLESS, revalidate: 60 };

const pathnameOf = (target: Target) => addBasePath(pathOf(target), basePath);

/** Runs `work` where it cannot see the visitor. What it depends on is collected in `fill`. */
export function runCacheable<Result>(
  invocation: Invocation,
  target: Target,
  options: RouteOptions,
  fill: Fill,
  work: () => Promise<Result>,
): Promise<Result> {
  const blank = options.dynamic === "force-static" ? blankVisit(pathnameOf(target)) : undefined;
  return runInScope({ invocation, target, cache: { options, isDraft: false, fill, blankVisit: blank } }, work);
}

/** Renders a page or a handler's GET for all visitors. If it asks for the request, the result only says so. */
export async function renderRoute(
  invocation: Invocation,
  target: Target,
  options: RouteOptions,
  fill = newFill("route"),
): Promise<Rendered<RouteMeta>> {
  const { route, segments } = target;
  const output = await runCacheable(invocation, target, options, fill, () =>
    route.kind === "page" ? renderPage({ route, segments }, options) : renderHandler({ route, segments }, fill),
  ).catch((error) => (fill.dynamicReason ? undefined : Promise.reject(error)));

  const tags = [...fill.tags, ...pathTagsOf(route, urlSegmentsOf(target))];
  if (!output || fill.dynamicReason) return dynamicMarker(fill.dynamicReason as string, tags);
  const life = shortest(fill.life, { ...ENDLESS, revalidate: options.revalidate || FOREVER });
  if (life.revalidate < FOREVER && life.expire === FOREVER) life.expire = Math.max(expireTime, life.revalidate);
  return { ...output, tags, life };
}

export function dynamicMarker(reason: string, tags: string[]): Rendered<RouteMeta> {
  return { meta: { kind: "dynamic", reason }, parts: [], tags, life: DYNAMIC_LIFE, isTransient: true };
}

async function renderPage(target: Target<PageRoute>, { revalidate }: RouteOptions): Promise<Output> {
  // For the head inside the HTML. A client only offers what that calls static; the server decides anew each time.
  const layout = () => ({ isStatic: true, invalidatedAt: 0 });
  const freshness = { epoch: shelf.replica.marks.epoch, lifetime: revalidate || FOREVER, layout };
  const { renderEntry } = await import("../../render/entry.ts");
  const { html, segments, ...head } = await renderEntry(target, freshness);
  return {
    meta: { kind: "page", ...head, ids: segments.map(([id]) => id) },
    parts: [html, ...segments.map(([, flight]) => flight)],
    rootBoundaryId: target.route.root,
  };
}

async function renderHandler(target: Target<HandlerRoute>, fill: Fill): Promise<Output> {
  const response = await runHandler(target, { ...blankVisit(pathnameOf(target)), phase: "handler" });
  if (response.headers.has("set-cookie")) fill.dynamicReason ??= "Set-Cookie";
  const stored = await storeResponse(response);
  if (response.status >= 500) throw new Error(`The handler answered with status ${response.status}.`);
  return stored;
}
