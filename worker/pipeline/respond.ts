import { loadImageOptimizer } from "virtual:selvage/content";
import { hasAppRouter, pagesRouter } from "virtual:selvage/pages";
import { afterFiles, beforeFiles, fallback, headerRules, proxyMatchers, redirects } from "virtual:selvage/pipeline";
import { notFoundRoute } from "virtual:selvage/routes";
import { i18n } from "virtual:selvage/settings";
import { ACTION_HEADER } from "../../protocol/http.ts";
import { documentPayload } from "../page/respond.ts";
import { findTarget, isFixed } from "../routes.ts";
import { isNavigation, isProxied, type Passage } from "./arrival.ts";
import { applyRewrites, collectHeaders, findRedirect, redirectSlashes } from "./config-rules.ts";
import { type AssetSignal, findPublicFile } from "./public-file.ts";
import { notAllowed, plainReply } from "./replies.ts";
import { type Dispatch, serveRoute } from "./route.ts";

type Outcome = Response | AssetSignal | Promise<Response>;

/** The way of a request, in the order of Next.js. */
export async function respond(passage: Passage, dispatch: Dispatch): Promise<Response | AssetSignal> {
  if (headerRules) collectHeaders(headerRules, passage);
  const redirect =
    redirectSlashes(passage) ??
    (i18n && pagesRouter?.redirectToLocale(i18n, passage)) ??
    (redirects && findRedirect(redirects, passage));
  if (redirect) return redirect;

  if (proxyMatchers && isProxied(proxyMatchers, passage)) {
    const { runProxy } = await import("./proxy.ts");
    const reply = await runProxy(passage);
    if (reply) return reply;
  }

  const source = passage.visit.hints?.source;
  // Next.js intercepts before these rewrites, so apps use one to link to the full page.
  const afterRewrite = () => findAnswer(passage, dispatch, true, undefined);
  return (
    (beforeFiles && applyRewrites<Outcome>(beforeFiles, passage)) ??
    (afterFiles &&
      (findAnswer(passage, dispatch, false, source) ?? applyRewrites(afterFiles, passage, afterRewrite))) ??
    findAnswer(passage, dispatch, true, source) ??
    (fallback && applyRewrites(fallback, passage, afterRewrite)) ??
    notFound(passage, dispatch)
  );
}

/** A public file, or else a route. `source` is the page that may intercept it. */
function findAnswer(
  passage: Passage,
  dispatch: Dispatch,
  mayBeDynamic: boolean,
  source: string | undefined,
): Outcome | undefined {
  const { visit, address } = passage;
  if (!address.segments) return undefined;
  if (address.segments[0] === "_next" && address.segments[1] === "static") {
    const path = address.segments.slice(2).join("/");
    return import("../deploy/old-files.ts").then(({ serveOldFile }) => serveOldFile(path, visit.request.method));
  }
  if (loadImageOptimizer && address.segments.length === 2 && address.segments.join("/") === "_next/image") {
    return loadImageOptimizer().then(({ serveImage }) => serveImage(passage, dispatch));
  }

  const file = findPublicFile(address.segments);
  if (file) {
    if (isNavigation(visit)) return documentPayload();
    return visit.request.method === "GET" || visit.request.method === "HEAD" ? file : notAllowed("GET, HEAD");
  }
  const target = findTarget(address.segments, source);
  return target && (mayBeDynamic || isFixed(target.route)) ? serveRoute(target, passage, dispatch) : undefined;
}

function notFound(passage: Passage, dispatch: Dispatch): Outcome {
  const { method, headers } = passage.visit.request;
  const wantsPage = method === "GET" || method === "HEAD" || (method === "POST" && headers.has(ACTION_HEADER));
  if (!wantsPage || !passage.address.segments) return plainReply(404, "Not Found");
  if (pagesRouter && !hasAppRouter)
    return passage.visit.hints ? documentPayload() : pagesRouter.serveNotFound(passage.visit);
  return serveRoute({ route: notFoundRoute, segments: [] }, passage, dispatch);
}
