import { expireTime } from "virtual:selvage/cache";
import { basePath, cacheComponents } from "virtual:selvage/settings";
import { ENDLESS, FOREVER, type Life, shortest } from "../../../protocol/cache/life.ts";
import type { RouteOptions } from "../../../protocol/cache/plan.ts";
import { addBasePath } from "../../../protocol/path.ts";
import { runHandler } from "../../handler/run.ts";
import {
  type HandlerRoute,
  isInPages,
  loadBridge,
  type PageRoute,
  pathOf,
  type Target,
  urlSegmentsOf,
} from "../../routes.ts";
import { type Invocation, runInScope } from "../../scope/scope.ts";
import { blankVisit } from "../../scope/visit.ts";
import { shelf } from "../isolate.ts";
import { type CacheScope, type Fill, newFill } from "../scope.ts";
import type { Rendered } from "../store/read.ts";
import { storeResponse } from "../stored-response.ts";
import { pathTagsOf } from "../tags.ts";
import type { RouteMeta, RouteTarget } from "./route-entry.ts";

export type Output = Pick<Rendered<RouteMeta>, "meta" | "parts" | "rootBoundaryId">;

export interface Job {
  invocation: Invocation;
  target: RouteTarget;
  options: RouteOptions;
  fill: Fill;
}

/** How long a route that asked for the request is spared another attempt. Other data may lead it another way. */
const DYNAMIC_LIFE: Life = { ...ENDLESS, revalidate: 60 };

const pathnameOf = (target: Target) => addBasePath(pathOf(target), basePath);

/** Runs `work` where it cannot see the visitor. What it depends on is collected in `fill`. */
export function runCacheable<Result>(
  invocation: Invocation,
  target: Target,
  cache: Pick<CacheScope, "options" | "readData"> & { fill: Fill },
  work: () => Promise<Result>,
): Promise<Result> {
  const blank = cache.options.dynamic === "force-static" ? blankVisit(pathnameOf(target)) : undefined;
  return runInScope({ invocation, target, cache: { ...cache, isDraft: false, blankVisit: blank } }, work);
}

/** Renders a page or a handler's GET for all visitors. If it asks for the request, the result only says so. */
export async function renderRoute(
  invocation: Invocation,
  target: RouteTarget,
  options: RouteOptions,
  fill = newFill("route"),
): Promise<Rendered<RouteMeta>> {
  const { route } = target;
  const render = isInPages(route) ? renderInPages : cacheComponents ? renderAhead : renderWhole;
  const output = await render({ invocation, target, options, fill }).catch((error) =>
    fill.dynamicReason ? undefined : Promise.reject(error),
  );

  const tags = [...fill.tags, ...pathTagsOf(route, urlSegmentsOf(target))];
  if (!output || fill.dynamicReason) return dynamicMarker(fill.dynamicReason as string, tags);
  const life = shortest(fill.life, { ...ENDLESS, revalidate: options.revalidate || FOREVER });
  if (life.revalidate < FOREVER && life.expire === FOREVER) life.expire = Math.max(expireTime, life.revalidate);
  return { ...output, tags, life };
}

export function dynamicMarker(reason: string, tags: string[]): Rendered<RouteMeta> {
  return { meta: { kind: "dynamic", reason }, parts: [], tags, life: DYNAMIC_LIFE, isTransient: true };
}

function renderWhole({ invocation, target, options, fill }: Job): Promise<Output | undefined> {
  const { route, segments } = target;
  return runCacheable(invocation, target, { options, fill }, async () =>
    route.kind === "page"
      ? renderPage({ route, segments }, options.revalidate || FOREVER)
      : storeHandlerResponse(await callHandler({ route, segments }), fill),
  );
}

function renderInPages({ invocation, target, options, fill }: Job): Promise<Output> {
  const own = target as Target<HandlerRoute>;
  return runCacheable(invocation, own, { options, fill }, async () =>
    (await loadBridge(own.route)).renderEntry(own, fill),
  );
}

async function renderAhead(job: Job): Promise<Output | undefined> {
  if (job.target.route.kind === "page") return (await import("../partial/page.ts")).prerenderPage(job);
  return (await import("../partial/handler.ts")).prerenderHandler(job);
}

/** `lifetime` is for the head inside the HTML. */
export async function renderPage(target: Target<PageRoute>, lifetime: number): Promise<Output> {
  // A client only offers the layouts that this calls static; the server decides anew each time.
  const layout = () => ({ isStatic: true, invalidatedAt: 0 });
  const { renderEntry } = await import("../../render/entry.ts");
  const { html, segments, ...head } = await renderEntry(target, { epoch: shelf.replica.marks.epoch, lifetime, layout });
  return {
    meta: { kind: "page", ...head, ids: segments.map(([id]) => id) },
    parts: [html, ...segments.map(([, flight]) => flight)],
    rootBoundaryId: target.route.root,
  };
}

export function callHandler(target: Target<HandlerRoute>): Promise<Response> {
  return runHandler(target, { ...blankVisit(pathnameOf(target)), phase: "handler" });
}

export async function storeHandlerResponse(response: Response, fill: Fill): Promise<Output> {
  if (response.headers.has("set-cookie")) fill.dynamicReason ??= "Set-Cookie";
  const stored = await storeResponse(response);
  if (response.status >= 500) throw new Error(`The handler answered with status ${response.status}.`);
  return stored;
}
