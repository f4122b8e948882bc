import { notFoundRoute } from "virtual:selvage/app";
import { cacheComponents } from "virtual:selvage/settings";
import { joinPath } from "../../protocol/path.ts";
import { planOf } from "../platform/cache-plan.ts";
import { isDraft } from "../request/draft.ts";
import { currentScope, type Scope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import type { RouteTarget, Target } from "../routes/targets.ts";
import type { Outcome } from "../store/read-entry.ts";
import type { BypassReason } from "./cache-status.ts";
import type { RouteRenderer } from "./render-route.ts";
import { isListed, readRoute, type RouteMeta } from "./route-entry.ts";

/** The stored render, or why there is none to use. */
export async function lookUp(
  target: Target,
  visit: Visit,
  renderer: RouteRenderer,
): Promise<Outcome<RouteMeta> | BypassReason> {
  if (process.env.NODE_ENV === "development") {
    const { isRuledOut } = await import("../survey/survey-route.ts");
    return (await isRuledOut((currentScope() as Scope).invocation, target)) ? "unlisted-params" : "dynamic";
  }
  const plan = planOf(target.route);
  const fallback = cacheComponents ? fallbackOf(target) : undefined;
  if (!plan.isCached && !plan.isClosed && !fallback) return "dynamic";
  if (isDraft(visit)) return "draft-mode";
  const scope = currentScope() as Scope;
  if (plan.isClosed && !(await isListed(scope, target))) return "unlisted-params";
  if (!plan.isCached && !fallback) return "dynamic";
  const { method } = visit.request;
  if (method !== "GET" && method !== "HEAD" && target.route !== notFoundRoute) return "method";
  // A link that is merely in view is no reason to render its page.
  const ifMissing = fallback && (visit.hints?.prefetch === "auto" ? "skip" : "defer");
  let outcome = plan.isCached ? await readRoute(scope, target, renderer, ifMissing && { ifMissing }) : undefined;
  if (fallback && (!plan.isCached || outcome?.kind === "deferred"))
    outcome = await readRoute(scope, fallback, renderer);
  if (!outcome?.entry) return "render-failed";
  return outcome.entry.meta.kind === "dynamic" ? "dynamic" : outcome;
}

/** The shell that the build made for the longest start of this URL, with the params after it left open. */
function fallbackOf({ route, segments }: Target): RouteTarget | undefined {
  const { fallbacks } = planOf(route);
  for (let depth = segments.length; fallbacks && depth >= 0; depth--) {
    const known = segments.slice(0, depth);
    if (fallbacks.includes(joinPath(known))) return { route, segments: known, isFallback: true };
  }
  return undefined;
}

/** The one shell that serves the most links to this route, and what is stored for it. Undefined if it has none. */
export async function lookUpRouteShell(
  target: Target,
  visit: Visit,
  renderer: RouteRenderer,
): Promise<{ shell: RouteTarget; outcome: Outcome<RouteMeta> } | undefined> {
  const { fallbacks = [], isCached } = planOf(target.route);
  const starts = target.segments.map((_, depth) => target.segments.slice(0, depth));
  const start = starts.find((known) => fallbacks.includes(joinPath(known)));
  if (isDraft(visit) || (!start && (!isCached || target.route.pattern.includes("/[")))) return undefined;
  const shell: RouteTarget = start ? { ...target, segments: start, isFallback: true } : target;
  const outcome = await readRoute(currentScope() as Scope, shell, renderer);
  return outcome?.entry?.meta.kind === "shell" ? { shell, outcome } : undefined;
}
