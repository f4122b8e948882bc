import { notFoundRoute } from "virtual:selvage/app";
import { cacheComponents } from "virtual:selvage/settings";
import { NEVER_STORE } from "../../protocol/http.ts";
import { patternSegments } from "../../protocol/route-trie.ts";
import { holdsEtag } from "../http/replies.ts";
import { headPayload, respondStored } from "../payload/payload-replies.ts";
import type { Freshness, StoredPage } from "../payload/stored-page.ts";
import { planOf } from "../platform/cache-plan.ts";
import { currentScope, type Scope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { bypassed, type BypassReason, statusHeaders } from "../route-cache/cache-status.ts";
import { lookUp, lookUpRouteShell } from "../route-cache/look-up.ts";
import { runPerRequest } from "../route-cache/per-request.ts";
import type { RouteRenderer } from "../route-cache/render-route.ts";
import type { PageMeta, RouteMeta } from "../route-cache/route-entry.ts";
import type { ShellMeta } from "../route-cache/shell-entry.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { type Entry, etagOf } from "../store/entry.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import { prove } from "../store/proof.ts";
import { freshnessOfEntry, freshnessOfRender } from "./layout-freshness.ts";
import { respondToPrefetch } from "./shells/serve-prefetch.ts";
import { respondWithShell, takesShell } from "./shells/serve-shell.ts";

export const pageRenderer: RouteRenderer = async (job) => (await import("./store-page.ts")).storePage(job);

/** As the build prerendered it: one page for all unknown URLs, at a path that no link has. */
const NOT_FOUND: Target = { route: notFoundRoute, segments: patternSegments(notFoundRoute.pattern) };

const partial = cacheComponents ? { lookUpRouteShell, respondToPrefetch, respondWithShell, takesShell } : undefined;
const pages = new WeakMap<Entry, { page: StoredPage; etag: string }>();

/** Answers a page request that is no action, from the cache if there is proof that it may. */
export async function servePage(target: Target<PageRoute>, visit: Visit): Promise<Response> {
  const { refusesPrefetch, prefetchesPartly } = planOf(target.route);
  const depth = partial && visit.hints?.prefetch;
  const forRoute =
    depth === "auto" && prefetchesPartly ? await partial!.lookUpRouteShell(target, visit, pageRenderer) : undefined;
  const found =
    forRoute?.outcome ?? (await lookUp(target.route === notFoundRoute ? NOT_FOUND : target, visit, pageRenderer));
  if (found === "unlisted-params") return servePage({ route: notFoundRoute, segments: [] }, visit);
  // Only a full prefetch of a route without partial prefetching runs holes, and without a shell the whole page is one.
  const runsHoles = !depth || (depth !== "auto" && !prefetchesPartly);
  if (depth && (refusesPrefetch || (!runsHoles && typeof found === "string"))) {
    return bypassed(headPayload({ kind: "nothing" }), "dynamic");
  }
  if (typeof found === "string") return serveFresh(target, visit, found);

  const entry = found.entry as Entry<RouteMeta>;
  const isFresh = found.kind === "hit" || found.kind === "collapsed";
  // A render of this request may have raced with an invalidation, so it is judged like any other.
  const isProven = isFresh || (found.kind === "rendered" && found.reason !== "no-ledger" && isStillFresh(entry));
  const [freshness, headers] = [freshnessOfEntry(target, entry, isProven), statusHeaders(found)];
  if (partial && entry.meta.kind === "shell") {
    if (!runsHoles)
      return partial.respondToPrefetch(entry as Entry<ShellMeta>, target, forRoute?.shell, visit, freshness, headers);
    if (!partial.takesShell(visit)) return serveFresh(target, visit, "dynamic");
    return partial.respondWithShell(entry as Entry<ShellMeta>, target, visit, freshness, headers);
  }
  const { page, etag } = pageOf(entry as Entry<PageMeta>);
  if (page.status === 404)
    return respondStored(page, target, visit, freshness, { ...headers, "cache-control": NEVER_STORE });
  if (visit.hints || page.status !== 200) return respondStored(page, target, visit, freshness, headers);
  const tagged = { ...headers, etag };
  if (holdsEtag(visit.request, etag)) return new Response(null, { status: 304, headers: tagged });
  return respondStored(page, target, visit, freshness, tagged);
}

async function serveFresh(target: Target<PageRoute>, visit: Visit, reason: BypassReason): Promise<Response> {
  const { renderFresh } = await import("../render/for-visitor.ts");
  return bypassed(await withFreshRender(target, (freshness) => renderFresh(target, visit, freshness)), reason);
}

/** Runs a render for one visitor, under the route's segment options. */
export async function withFreshRender<Result>(
  target: Target<PageRoute>,
  work: (freshness: Freshness) => Promise<Result>,
): Promise<Result> {
  const scope = currentScope() as Scope;
  const { held, retain } = scope.visit?.hints ?? {};
  const proof = prove(shelf.replica, linkOf(scope));
  // Only leaving layouts out needs proof. Cached data waits for its own.
  const isProven = proof === true || (Boolean(retain || held?.length) && (await proof));
  return runPerRequest(target, "render", () => work(freshnessOfRender(target, isProven)));
}

function isStillFresh(entry: Entry): boolean {
  return shelf.judge(entry, Date.now()).state === "fresh";
}

function pageOf(entry: Entry<PageMeta>): { page: StoredPage; etag: string } {
  let known = pages.get(entry);
  if (!known) {
    const { ids, kind: _kind, ...head } = entry.meta;
    const [html, ...flights] = entry.parts as [Uint8Array, ...Uint8Array[]];
    const segments = ids.map((id, index): [string, Uint8Array] => [id, flights[index] as Uint8Array]);
    pages.set(entry, (known = { page: { ...head, html, segments }, etag: etagOf(entry) }));
  }
  return known;
}
