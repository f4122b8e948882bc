import {
  afterFiles,
  beforeFiles,
  fallback,
  headerRules,
  loadImageOptimizer,
  notFoundRoute,
  proxyMatchers,
  redirects,
} from "virtual:selvage/app";
import { pagesRouter } from "virtual:selvage/pages-router";
import { i18n } from "virtual:selvage/settings";
import { ACTION_HEADER } from "../../protocol/http.ts";
import { notAllowed, plainReply } from "../http/replies.ts";
import { documentPayload } from "../payload/payload-replies.ts";
import type { Invocation } from "../request/scope.ts";
import { findTarget, isFixed, type Route } from "../routes/targets.ts";
import { isNavigation, isProxied } from "./arrival.ts";
import { applyRewrites, findRedirect, redirectSlashes, withConfigHeaders } from "./config-rules.ts";
import { redirectToLocale } from "./detect-locale.ts";
import type { Passage, Responder, Step } from "./passage.ts";
import { findPublicFile } from "./public-file.ts";
import { isUnlisted, mayBeClosed } from "./unlisted.ts";

/** The way of a request, in the order of Next.js. */
export async function findResponder(arrival: Passage, invocation: Invocation): Promise<Required<Step>> {
  // It names another build. No catch-all route may take it for a page.
  if (pagesRouter?.isDataUrl(arrival.visit.pathname)) return { passage: arrival, to: plainReply(404, "Not Found") };
  const passage = headerRules ? withConfigHeaders(headerRules, arrival) : arrival;
  const redirect =
    redirectSlashes(passage) ??
    (i18n && pagesRouter && redirectToLocale(i18n, passage)) ??
    (redirects && findRedirect(redirects, passage));
  if (redirect) return { passage, to: redirect };

  let step: Step = { passage };
  if (proxyMatchers && isProxied(proxyMatchers, passage))
    step = await (await import("./proxy.ts")).runProxy(passage, invocation);

  if (!step.to && beforeFiles) step = applyRewrites(beforeFiles, step.passage);
  if (step.to) return { passage: step.passage, to: step.to };

  // A route that does not list the path leaves it to the next one. The last says "not found" itself.
  let found = findRoute(step.passage);
  for (const passedOver: Route[] = []; isRoute(found.to) && mayBeClosed(found.to.target.route);) {
    const { passage, to } = found;
    const next = findRoute(step.passage, [...passedOver, to.target.route]);
    const visit = { ...passage.visit, locale: passage.address.locale ?? passage.visit.locale };
    if (!next.to || !(await isUnlisted(to.target, { invocation, visit }))) break;
    passedOver.push(to.target.route);
    found = next;
  }
  return { passage: found.passage, to: found.to ?? notFound(found.passage) };
}

const isRoute = (to: Responder | undefined): to is Extract<Responder, { kind: "route" }> =>
  to !== undefined && "kind" in to && to.kind === "route";

function findRoute(passage: Passage, passedOver?: Route[]): Step {
  const source = passage.visit.hints?.source;
  // Next.js intercepts before these rewrites, so apps use one to link to the full page.
  const afterRewrite = (passage: Passage) => findByPath(passage, true, undefined, passedOver);
  let step: Step = afterFiles ? findByPath(passage, false, source) : { passage };
  if (!step.to && afterFiles) step = applyRewrites(afterFiles, step.passage, afterRewrite);
  if (!step.to) step = findByPath(step.passage, true, source, passedOver);
  return !step.to && fallback ? applyRewrites(fallback, step.passage, afterRewrite) : step;
}

/** A public file, or else a route. `source` is the page that may intercept it. */
function findByPath(passage: Passage, mayBeDynamic: boolean, source: string | undefined, passedOver?: Route[]): Step {
  const {
    visit,
    address: { segments },
  } = passage;
  if (!segments) return { passage };
  if (segments[0] === "_next" && segments[1] === "static")
    return { passage, to: { kind: "old-file", path: segments.slice(2).join("/") } };
  if (loadImageOptimizer && segments.length === 2 && segments.join("/") === "_next/image")
    return { passage, to: { kind: "image" } };

  const file = findPublicFile(segments);
  if (file) {
    if (isNavigation(visit)) return { passage, to: documentPayload() };
    const isRead = visit.request.method === "GET" || visit.request.method === "HEAD";
    return { passage, to: isRead ? { kind: "public-file", file } : notAllowed("GET, HEAD") };
  }
  const target = findTarget(segments, source, passedOver);
  return { passage, to: target && (mayBeDynamic || isFixed(target.route)) ? { kind: "route", target } : undefined };
}

function notFound({ visit, address }: Passage): Responder {
  const { method, headers } = visit.request;
  const wantsPage = method === "GET" || method === "HEAD" || (method === "POST" && headers.has(ACTION_HEADER));
  if (!wantsPage || !address.segments) return plainReply(404, "Not Found");
  return { kind: "route", target: { route: notFoundRoute, segments: [] } };
}
