// What every route of `pages/` loads in place of its own file, which is in the bundle of the HTML renderer.
import { i18n } from "virtual:selvage/settings";
import { ENDLESS } from "../../protocol/cache/life.ts";
import type { Survey } from "../../protocol/cache/prerender.ts";
import { paramsOf } from "../../protocol/route-trie.ts";
import { spellPath } from "../../protocol/rules/address.ts";
import { runCacheable } from "../request/cacheable.ts";
import { dependOn, type Fill, newFill } from "../request/fill.ts";
import { reportError } from "../request/report.ts";
import { currentScope, type Invocation } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import type { Output, RenderJob } from "../route-cache/render-route.ts";
import type { HandlerRoute } from "../routes/targets.ts";
import type { Order, Rendering } from "./order.ts";
import { callerOf, type PagesTarget, SHELL, stored, unstored } from "./stored-targets.ts";

type Renderer = typeof import("./render/pages-renderer.ts");

export const loadRenderer = (): Promise<Renderer> => import.meta.viteRsc.loadModule<Renderer>("ssr", "pages");

/** The requests that are inside `res.revalidate()`. */
export const onDemand = new WeakSet<Invocation>();

function orderFor({ pattern }: HandlerRoute, segments: string[] | undefined, locale: string | undefined) {
  const onError = (error: unknown) => reportError(error, { routeType: "render", routePath: pattern });
  return {
    pattern,
    params: segments && paramsOf(pattern, segments),
    path: segments ? spellPath(segments) : pattern,
    locale,
    onError,
  };
}

export async function renderForVisit(
  { route, segments }: PagesTarget,
  visit: Visit,
  failure: Order["failure"],
): Promise<Rendering> {
  const wants = visit.hints?.prefetch ? "files" : visit.hints || visit.isForData ? "data" : "document";
  return (await loadRenderer()).renderPage({
    ...orderFor(route, segments, visit.locale),
    caller: callerOf(visit, segments),
    wants,
    failure,
  });
}

/** Renders a page for all visitors. Its parts are the HTML and the data. */
export function storePage({ invocation, target, options, fill }: RenderJob): Promise<Output> {
  return runCacheable(invocation, target, { options, fill }, () => renderEntry(target as PagesTarget, fill));
}

async function renderEntry(target: PagesTarget, fill: Fill): Promise<Output> {
  const { locale, segments } = unstored(target);
  const order = orderFor(target.route, segments, locale);
  const isBuild = process.env.NEXT_PHASE === "phase-production-build";
  const revalidateReason = isBuild ? "build" : onDemand.has(currentScope()!.invocation) ? "on-demand" : "stale";
  const rendering = await (
    await loadRenderer()
  )
    .renderPage({ ...order, wants: "document", revalidateReason })
    .catch((error) => {
      if (!isBuild) order.onError(error);
      throw error;
    });
  if (rendering.revalidate) dependOn(fill, [], { ...ENDLESS, revalidate: rendering.revalidate });
  const meta = { kind: "response", statusText: "" } as const;
  if (rendering.kind === "page")
    return { meta: { ...meta, status: 200, headers: [] }, parts: [rendering.html!, rendering.data] };
  if (rendering.kind !== "redirect") return { meta: { ...meta, status: 404, headers: [] }, parts: [] };
  return { meta: { ...meta, status: rendering.status, headers: [["location", rendering.location]] }, parts: [] };
}

/** Tells the build which entries the route has. */
export async function survey(invocation: Invocation, route: HandlerRoute): Promise<Survey> {
  const base = { options: {}, paths: [], fallbacks: [], isClosed: false, warnings: [] };
  if (route.pages === "api") return { ...base, dynamicReason: "an API route" };
  const fill = newFill("route");
  const describe = async () => (await loadRenderer()).describePage(route.pattern);
  const description = await runCacheable(invocation, { route, segments: [] }, { options: {}, fill }, describe).catch(
    (error) => (fill.binding ? undefined : Promise.reject(error)),
  );
  if (!description || (fill.binding && description.fallback !== undefined)) {
    return {
      ...base,
      warnings: [
        `${route.pattern}: its code uses ${fill.binding}, which the build does not have. Each page is rendered on its first request.`,
      ],
    };
  }
  const { dynamicReason, paths, fallback } = description;
  if (dynamicReason) return { ...base, dynamicReason };
  const shell = paths ? (fallback === true ? "while-missing" : undefined) : "always";
  const shells = shell ? (i18n?.locales ?? [undefined]).map((locale) => ({ locale, segments: SHELL })) : [];
  const all = [...(paths ?? []), ...shells].map(({ locale, segments }) => stored({ route, segments }, locale).segments);
  return {
    ...base,
    options: { shell },
    paths: [...new Map(all.map((path) => [JSON.stringify(path), path])).values()],
    isClosed: fallback === false,
  };
}
