import { notFoundRoute } from "virtual:selvage/routes";
import { cacheComponents } from "virtual:selvage/settings";
import { patternSegments } from "../../protocol/route-trie.ts";
import { runHandler } from "../handler/run.ts";
import { headPayload, respondStored } from "../page/respond.ts";
import type { Freshness, StoredPage } from "../page/stored.ts";
import { holdsEtag } from "../pipeline/replies.ts";
import type { HandlerRoute, PageRoute, Target } from "../routes.ts";
import { isDraft } from "../scope/draft.ts";
import { currentScope, type Scope } from "../scope/scope.ts";
import type { Visit } from "../scope/visit.ts";
import { installFetch } from "./data/install.ts";
import { linkOf, shelf } from "./isolate.ts";
import { fallbackOf, respondWithShell, takesShell } from "./partial/serve.ts";
import type { ShellMeta } from "./partial/shell.ts";
import { planOf } from "./plan.ts";
import { freshnessOfEntry, freshnessOfRender } from "./serve/freshness.ts";
import { runPerRequest } from "./serve/per-request.ts";
import { isListed, type PageMeta, readRoute, type RouteMeta } from "./serve/route-entry.ts";
import { type BypassReason, bypassed, statusHeaders } from "./serve/status.ts";
import { type Entry, etagOf } from "./store/entry.ts";
import { prove } from "./store/proof.ts";
import type { Outcome } from "./store/read.ts";
import { type ResponseMeta, responseOf } from "./stored-response.ts";

export { settleInvalidations } from "./invalidation/outbox.ts";

installFetch();

const ANNOUNCE_AFTER = 60_000;
/** As the build prerendered it: one page for all unknown URLs, at a path that no link has. */
const NOT_FOUND: Target = { route: notFoundRoute, segments: patternSegments(notFoundRoute.pattern) };

const partial = cacheComponents ? { fallbackOf, respondWithShell, takesShell } : undefined;
const pages = new WeakMap<Entry, { page: StoredPage; etag: string }>();

/** Answers a page request that is no action, from the cache if there is proof that it may. */
export async function servePage(target: Target<PageRoute>, visit: Visit): Promise<Response> {
  const found = await lookUp(target.route === notFoundRoute ? NOT_FOUND : target, visit);
  if (found === "unlisted-params") return servePage({ route: notFoundRoute, segments: [] }, visit);
  const { refusesPrefetch } = planOf(target.route);
  // A prefetch never runs a page's holes, and without a shell the whole page is one.
  if (partial && visit.hints?.prefetch && (typeof found === "string" || refusesPrefetch)) {
    return bypassed(headPayload({ kind: "nothing" }), "dynamic");
  }
  if (typeof found === "string") return serveFresh(target, visit, found);

  const entry = found.entry as Entry<RouteMeta>;
  const isFresh = found.kind === "hit" || found.kind === "collapsed";
  // A render of this request may have raced with an invalidation, so it is judged like any other.
  const isProven = isFresh || (found.kind === "rendered" && found.reason !== "no-ledger" && isStillFresh(entry));
  const [freshness, headers] = [freshnessOfEntry(target, entry, isProven), statusHeaders(found)];
  if (partial && entry.meta.kind === "shell") {
    if (!partial.takesShell(visit)) return serveFresh(target, visit, "dynamic");
    return partial.respondWithShell(entry as Entry<ShellMeta>, target, visit, freshness, headers);
  }
  const { page, etag } = pageOf(entry as Entry<PageMeta>);
  if (visit.hints || page.status !== 200) return respondStored(page, target, visit, freshness, headers);
  const tagged = { ...headers, etag };
  if (holdsEtag(visit.request, etag)) return new Response(null, { status: 304, headers: tagged });
  return respondStored(page, target, visit, freshness, tagged);
}

async function serveFresh(target: Target<PageRoute>, visit: Visit, reason: BypassReason): Promise<Response> {
  const { renderFresh } = await import("../render/fresh.ts");
  return bypassed(await withFreshRender(target, (freshness) => renderFresh(target, visit, freshness)), reason);
}

export async function serveHandler(target: Target<HandlerRoute>, visit: Visit): Promise<Response> {
  const found = await lookUp(target, visit);
  announce();
  if (found === "unlisted-params") return bypassed(new Response(null, { status: 404 }), found);
  if (typeof found === "string") {
    return bypassed(await runPerRequest(target, () => runHandler(target, visit)), found);
  }
  const response = responseOf(found.entry as Entry<ResponseMeta>);
  for (const [name, value] of Object.entries(statusHeaders(found))) {
    if (name !== "cache-control" || !response.headers.has(name)) response.headers.set(name, value);
  }
  return response;
}

/** Runs a per-request render, or an action, under the route's segment options. */
export async function withFreshRender<Result>(
  target: Target<PageRoute>,
  work: (freshness: Freshness) => Promise<Result>,
): Promise<Result> {
  const scope = currentScope() as Scope;
  const { held, retain } = scope.visit?.hints ?? {};
  const proof = prove(shelf.replica, linkOf(scope));
  // Only leaving layouts out needs proof. Cached data waits for its own.
  const isProven = proof === true || (Boolean(retain || held?.length) && (await proof));
  return runPerRequest(target, () => work(freshnessOfRender(target, isProven)));
}

/** The stored render, or why there is none to use. */
export async function lookUp(target: Target, visit: Visit): Promise<Outcome<RouteMeta> | BypassReason> {
  if (process.env.NODE_ENV === "development") {
    const { isRuledOut } = await import("./prerender/survey.ts");
    return (await isRuledOut((currentScope() as Scope).invocation, target)) ? "unlisted-params" : "dynamic";
  }
  const plan = planOf(target.route);
  const fallback = partial?.fallbackOf(target);
  if (!plan.isCached && !plan.isClosed && !fallback) return "dynamic";
  if (isDraft(visit)) return "draft-mode";
  const scope = currentScope() as Scope;
  if (plan.isClosed && !(await isListed(scope, target))) return "unlisted-params";
  if (!plan.isCached && !fallback) return "dynamic";
  const { method } = visit.request;
  if (method !== "GET" && method !== "HEAD" && target.route !== notFoundRoute) return "method";
  // A link that is merely in view is no reason to render its page.
  const ifMissing = fallback && (visit.hints?.prefetch === "auto" ? "skip" : "defer");
  let outcome = plan.isCached ? await readRoute(scope, target, plan, ifMissing) : undefined;
  if (fallback && (!plan.isCached || outcome?.kind === "deferred")) outcome = await readRoute(scope, fallback, plan);
  if (!outcome?.entry) return "render-failed";
  return outcome.entry.meta.kind === "dynamic" ? "dynamic" : outcome;
}

/** Lets the ledger see a deployment that answers only handlers, which need nothing of it. */
function announce(): void {
  if (Date.now() - shelf.replica.askedAt > ANNOUNCE_AFTER) void shelf.replica.refresh(linkOf(currentScope() as Scope));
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
