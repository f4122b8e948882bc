import { pagesRouter } from "virtual:selvage/pages";
import { serveHandler, servePage } from "../cache/serve.ts";
import { documentPayload } from "../page/respond.ts";
import { type HandlerRoute, isInPages, type PageRoute, type Target } from "../routes.ts";
import { currentScope } from "../scope/scope.ts";
import type { Visit } from "../scope/visit.ts";
import { isNavigation, type Passage } from "./arrival.ts";
import { notAllowed, redirectTarget } from "./replies.ts";

/** Runs another request through the whole pipeline, the proxy included. */
export type Dispatch = (request: Request) => Promise<Response>;

export async function serveRoute(target: Target, { visit, address }: Passage, dispatch: Dispatch): Promise<Response> {
  const scope = currentScope();
  if (scope) scope.target = target;
  visit.routeSearch = address.search;
  visit.locale = address.locale ?? visit.locale;
  if (pagesRouter && isInPages(target.route)) {
    visit.nonce = nonceOf(visit.headers);
    return pagesRouter.serveRoute(target as Target<HandlerRoute>, visit);
  }
  if (target.route.kind === "handler") return answerWithHandler(target as Target<HandlerRoute>, visit);

  if (visit.hints?.pages) return documentPayload();
  const { method } = visit.request;
  visit.nonce = nonceOf(visit.headers);
  visit.phase = "render";
  if (method === "GET" || method === "HEAD") return servePage(target as Target<PageRoute>, visit);
  if (method !== "POST") return notAllowed("GET, HEAD, POST");
  const { runAction } = await import("../action/run.ts");
  return runAction(target as Target<PageRoute>, visit, dispatch);
}

async function answerWithHandler(target: Target<HandlerRoute>, visit: Visit): Promise<Response> {
  // A handler may have effects, such as signing out, which a link on screen must not set off.
  if (visit.hints?.prefetch) return documentPayload();
  visit.phase = "handler";
  const response = await serveHandler(target, visit);
  if (!isNavigation(visit) || redirectTarget(response) !== null) return response;
  await response.body?.cancel();
  return documentPayload();
}

/** Only what the CSP grammar allows in a nonce, so it is safe in any attribute. */
function nonceOf(headers: Headers): string | undefined {
  const policy = headers.get("content-security-policy") ?? headers.get("content-security-policy-report-only");
  if (!policy) return undefined;
  const directives = policy.split(";").map((directive) => directive.trim());
  const scripts =
    directives.find((it) => it.startsWith("script-src")) ?? directives.find((it) => it.startsWith("default-src"));
  return /'nonce-([\w+/-]+={0,2})'/.exec(scripts ?? "")?.[1];
}
