import { routes } from "virtual:selvage/app";
import { basePath } from "virtual:selvage/settings";
import { withValues } from "../../../protocol/open-params.ts";
import { joinPath, normalizePath, removeBasePath } from "../../../protocol/path.ts";
import { encodeFrames, endFrame, FLIGHT_FRAME, headFrame, type PageHead } from "../../../protocol/payload.ts";
import { patternSegments } from "../../../protocol/route-trie.ts";
import { pageHead } from "../../payload/page-head.ts";
import { PAYLOAD_HEADERS } from "../../payload/payload-replies.ts";
import type { Freshness } from "../../payload/stored-page.ts";
import { planOf } from "../../platform/cache-plan.ts";
import type { Visit } from "../../request/visit.ts";
import { bypassed } from "../../route-cache/cache-status.ts";
import type { ShellMeta } from "../../route-cache/shell-entry.ts";
import type { PageRoute, RouteTarget, Target } from "../../routes/targets.ts";
import type { Entry } from "../../store/entry.ts";

const MAX_RIVALS = 50;

/** Answers a prefetch with a shell. `routeShell` is given if the entry is the one that all links to the route share. */
export async function respondToPrefetch(
  { meta, parts }: Entry<ShellMeta>,
  target: Target<PageRoute>,
  routeShell: RouteTarget | undefined,
  visit: Visit,
  freshness: Freshness,
  status: Record<string, string>,
): Promise<Response> {
  const depth = visit.hints!.prefetch!;
  const gains =
    planOf(target.route).prefetchesPartly && (depth === "auto" ? meta.gainsFrom === "visitor" : meta.gainsFrom);
  const own =
    gains && (await (await import("./prefetch-for-visitor.ts")).prefetchForVisitor(routeShell ?? target, visit, depth));

  const { tree, renamed } = withValues(meta.tree, target.segments);
  // A layout with holes must never be offered as one that the client holds.
  const layout = (place: string) => ({ ...freshness.layout(place), isStatic: false });
  const lifetime = own ? Math.min(own.stale, freshness.lifetime ?? Infinity) : freshness.lifetime;
  const head = pageHead(target, tree, { ...freshness, lifetime, layout }, visit.hints);
  const partial = own && !routeShell ? [] : renamed;
  const shared = routeShell && !head.bySource ? sharing(routeShell, target, visit) : undefined;
  const body = encodeFrames([
    headFrame({ ...head, partial, shared }),
    [FLIGHT_FRAME, own ? own.flight : parts[1]!],
    endFrame(),
  ]);
  if (own) return bypassed(new Response(body, { headers: PAYLOAD_HEADERS }), "dynamic");
  return new Response(body, { headers: { ...status, ...PAYLOAD_HEADERS } });
}

/** Undefined behind a rewrite, where the client cannot tell which URLs lead to the route. */
function sharing({ segments: start }: RouteTarget, { route, segments }: Target, visit: Visit): PageHead["shared"] {
  if (normalizePath(removeBasePath(visit.pathname, basePath) ?? "") !== joinPath(segments)) return undefined;
  const mayMatch = (pattern: string) =>
    patternSegments(pattern).every(
      (name, depth) => depth >= start.length || name.startsWith("[") || name === start[depth],
    );
  const others = route.pattern.includes("/[")
    ? routes.filter((other) => other !== route && mayMatch(other.pattern))
    : [];
  return others.length > MAX_RIVALS ? undefined : { start, patterns: [route, ...others].map(({ pattern }) => pattern) };
}
