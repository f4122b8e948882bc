import { hasAppRouter, loadApiRunner, notFoundRoute, routes } from "virtual:selvage/app";
import { DOCUMENT_TYPE, NEVER_STORE } from "../../protocol/http.ts";
import { queryOf } from "../../protocol/page-props.ts";
import { ERROR_PAGE } from "../../protocol/pages/data.ts";
import { joinPath } from "../../protocol/path.ts";
import { paramsOf } from "../../protocol/route-trie.ts";
import { servePage } from "../app-router/serve-page.ts";
import { notAllowed, plainReply, redirectReply } from "../http/replies.ts";
import { documentPayload } from "../payload/payload-replies.ts";
import { planOf } from "../platform/cache-plan.ts";
import { isDraft } from "../request/draft.ts";
import { reportError } from "../request/report.ts";
import { currentScope, type Scope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { bypassed, statusHeaders } from "../route-cache/cache-status.ts";
import { lookUp } from "../route-cache/look-up.ts";
import { isAtHand, isListed } from "../route-cache/route-entry.ts";
import type { HandlerRoute } from "../routes/targets.ts";
import type { Entry } from "../store/entry.ts";
import type { ResponseMeta } from "../store/stored-response.ts";
import { dataReply } from "./data-urls.ts";
import type { Order, Rendering } from "./order.ts";
import { pagesRenderer } from "./renderers.ts";
import { type PagesTarget, SHELL, stored } from "./stored-targets.ts";

export { rendererOf } from "./renderers.ts";
export { isDataUrl, pageOfDataUrl } from "./data-urls.ts";

const CRAWLER = /bot|crawl|spider|slurp|preview|externalhit|whatsapp|lighthouse|-google|google-/i;

const routeAt = (pattern: string) =>
  routes.find(
    (route): route is HandlerRoute => route.kind === "handler" && route.pages === "page" && route.pattern === pattern,
  );

/** Answers a request for a page or an API route in `pages/`. */
export async function serveRoute(target: PagesTarget, visit: Visit): Promise<Response> {
  const { pages, pattern } = target.route;
  if (visit.hints && (pages === "api" || !visit.hints.pages)) return documentPayload();
  if (pages === "api") return (await loadApiRunner()).runApiRoute(target, visit);
  if (pattern === ERROR_PAGE) return serveNotFound(visit);
  try {
    return await answer(
      target,
      visit,
      pattern === "/404" || pattern === "/500" ? { status: Number(pattern.slice(1)) } : undefined,
    );
  } catch (error) {
    reportError(error, { routeType: "render", routePath: pattern });
    // The router loads the URL as a document, and so gets the error page.
    return visit.hints || visit.isForData
      ? plainReply(500, "Internal Server Error")
      : serveFailure({ status: 500, error }, visit);
  }
}

export async function isUnlisted(target: PagesTarget, scope: Scope): Promise<boolean> {
  const own = stored(target, scope.visit?.locale);
  if (process.env.NODE_ENV !== "development") return !(await isListed(scope, own));
  // A page that fails is for the render to report.
  const survey = await (await import("./bridge.ts")).survey(scope.invocation, target.route).catch(() => undefined);
  return survey?.isClosed === true && !survey.paths.some((path) => joinPath(path) === joinPath(own.segments));
}

/** A document shows the App Router's not-found page where there is one. */
export function serveNotFound(visit: Visit): Promise<Response> {
  if (visit.isForData && !visit.hints) return Promise.resolve(dataReply({ kind: "not-found" }));
  if (!hasAppRouter || visit.hints) return serveFailure({ status: 404 }, visit);
  return servePage({ route: notFoundRoute, segments: [] }, visit);
}

function serveFailure(failure: NonNullable<Order["failure"]>, visit: Visit): Promise<Response> {
  const route = (routeAt(`/${failure.status}`) ?? routeAt(ERROR_PAGE)) as HandlerRoute;
  return answer({ route, segments: [route.pattern.slice(1)] }, visit, failure);
}

async function answer(target: PagesTarget, visit: Visit, failure?: Order["failure"]): Promise<Response> {
  const { isCached, shell } = planOf(target.route);
  const { method } = visit.request;
  if (isCached && !failure && method !== "GET" && method !== "HEAD") return notAllowed("GET, HEAD");

  const own = stored(target, visit.locale);
  const usesShell = shell === "always" || (shell === "while-missing" && (await wantsFallback(own, visit)));
  const found = await lookUp(
    usesShell ? stored({ ...target, segments: SHELL }, visit.locale) : own,
    visit,
    pagesRenderer,
  );
  // To the router this is an unknown URL, which it loads as a document.
  if (found === "unlisted-params") return visit.hints ? documentPayload() : serveNotFound(visit);
  if (typeof found === "string") {
    const rendering = await (await import("./bridge.ts")).renderForVisit(target, visit, failure);
    return bypassed(await reply(rendering, { "cache-control": NEVER_STORE }, target, visit, failure), found);
  }
  const headers = usesShell && shell === "while-missing" ? { "cache-control": NEVER_STORE } : statusHeaders(found);
  return reply(renderingOf(found.entry as Entry<ResponseMeta>), headers, target, visit, failure);
}

/** `fallback: true` shows a browser the shell, unless the page is there already. */
async function wantsFallback(target: PagesTarget, visit: Visit): Promise<boolean> {
  if (visit.hints || visit.isForData || isDraft(visit) || CRAWLER.test(visit.headers.get("user-agent") ?? ""))
    return false;
  return !(await isAtHand(currentScope() as Scope, target));
}

function renderingOf({ meta: { status, headers }, parts: [html, data] }: Entry<ResponseMeta>): Rendering {
  if (data) return { kind: "page", html, data };
  return status === 404 ? { kind: "not-found" } : { kind: "redirect", status, location: headers[0]?.[1] ?? "/" };
}

async function reply(
  rendering: Rendering,
  defaults: Record<string, string>,
  { route, segments }: PagesTarget,
  visit: Visit,
  failure: Order["failure"],
): Promise<Response> {
  if (rendering.kind === "response") return rendering.response;
  let response: Response;
  if (visit.isForData && !visit.hints) {
    response = dataReply(rendering);
    defaults = { ...defaults, "x-nextjs-matched-path": encodeURI(route.pattern) };
  } else if (rendering.kind === "not-found") {
    response = failure ? plainReply(404, "Not Found") : await serveNotFound(visit);
    defaults = {};
  } else if (rendering.kind === "redirect") {
    response = redirectReply(rendering.status, rendering.location);
  } else if (visit.hints) {
    const query = { ...queryOf(visit.routeSearch), ...paramsOf(route.pattern, segments) };
    response = dataReply(rendering, query);
    defaults = { ...defaults, "cache-control": NEVER_STORE };
  } else {
    const status = rendering.status ?? failure?.status ?? 200;
    const hasBody = visit.request.method !== "HEAD" && status !== 204 && status !== 304;
    response = new Response(hasBody ? rendering.html : null, { status, headers: { "content-type": DOCUMENT_TYPE } });
  }
  for (const [name, value] of Object.entries(defaults)) response.headers.set(name, value);
  for (const [name, value] of rendering.headers ?? []) {
    if (name !== "content-type" || !(visit.hints || visit.isForData))
      response.headers[name === "set-cookie" ? "append" : "set"](name, value);
  }
  return response;
}
