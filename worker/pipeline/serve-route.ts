import { hasAppRouter, notFoundRoute, proxyMatchers } from "virtual:selvage/app";
import { spans } from "virtual:selvage/spans";
import { pagesRouter } from "virtual:selvage/pages-router";
import { pageRenderer, servePage } from "../app-router/serve-page.ts";
import { handlerRenderer, serveHandler } from "../handlers/serve-handler.ts";
import { notAllowed, redirectTarget } from "../http/replies.ts";
import { documentPayload } from "../payload/payload-replies.ts";
import { currentScope } from "../request/scope.ts";
import type { Dispatch, Visit } from "../request/visit.ts";
import type { RouteRenderer } from "../route-cache/render-route.ts";
import { type HandlerRoute, isInPages, type PageRoute, type Route, type Target } from "../routes/targets.ts";
import { guardAction } from "./action-guard.ts";
import { isNavigation } from "./arrival.ts";

export async function serveRoute(target: Target, visit: Visit, dispatch: Dispatch): Promise<Response> {
  if (spans) spans.nameRootSpan(currentScope()!.invocation, target.route.pattern, visit.hints !== undefined);
  const isPage = target.route.kind === "handler" && target.route.pages === "page";
  if (pagesRouter && visit.isForData && !visit.hints && !isPage) return pagesRouter.serveNotFound(visit);
  if (pagesRouter && isInPages(target.route)) return pagesRouter.serveRoute(target as Target<HandlerRoute>, visit);
  if (pagesRouter && !hasAppRouter && target.route === notFoundRoute)
    return visit.hints ? documentPayload() : pagesRouter.serveNotFound(visit);
  if (target.route.kind === "handler") return answerWithHandler(target as Target<HandlerRoute>, visit);

  if (visit.hints?.pages) return documentPayload();
  const { method } = visit.request;
  if (method === "GET" || method === "HEAD") return servePage(target as Target<PageRoute>, visit);
  if (method !== "POST") return notAllowed("GET, HEAD, POST");
  const guard = proxyMatchers && ((id: string) => guardAction(id, target, visit));
  const { runAction } = await import("../actions/run-action.ts");
  return runAction(target as Target<PageRoute>, visit, { dispatch, guard });
}

export function rendererFor(route: Route): RouteRenderer {
  return pagesRouter ? pagesRouter.rendererOf(route) : route.kind === "page" ? pageRenderer : handlerRenderer;
}

async function answerWithHandler(target: Target<HandlerRoute>, visit: Visit): Promise<Response> {
  // A handler may have effects, such as signing out, which a link on screen must not set off.
  if (visit.hints?.prefetch) return documentPayload();
  const response = await serveHandler(target, visit);
  if (!isNavigation(visit) || redirectTarget(response) !== null) return response;
  await response.body?.cancel();
  return documentPayload();
}
