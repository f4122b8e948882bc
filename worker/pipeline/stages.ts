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
import { findTarget, isFixed } from "../routes/targets.ts";
import { isNavigation, isProxied } from "./arrival.ts";
import { applyRewrites, findRedirect, redirectSlashes, withConfigHeaders } from "./config-rules.ts";
import { redirectToLocale } from "./detect-locale.ts";
import type { Passage, Responder, Step } from "./passage.ts";
import { findPublicFile } from "./public-file.ts";

/** The way of a request, in the order of Next.js. */
export async function findResponder(arrival: Passage, invocation: Invocation): Promise<Required<Step>> {
  const passage = headerRules ? withConfigHeaders(headerRules, arrival) : arrival;
  const redirect =
    redirectSlashes(passage) ??
    (i18n && pagesRouter && redirectToLocale(i18n, passage)) ??
    (redirects && findRedirect(redirects, passage));
  if (redirect) return { passage, to: redirect };

  let step: Step = { passage };
  if (proxyMatchers && isProxied(proxyMatchers, passage))
    step = await (await import("./proxy.ts")).runProxy(passage, invocation);

  const source = passage.visit.hints?.source;
  // Next.js intercepts before these rewrites, so apps use one to link to the full page.
  const afterRewrite = (passage: Passage) => findByPath(passage, true, undefined);
  if (!step.to && beforeFiles) step = applyRewrites(beforeFiles, step.passage);
  if (!step.to && afterFiles) step = findByPath(step.passage, false, source);
  if (!step.to && afterFiles) step = applyRewrites(afterFiles, step.passage, afterRewrite);
  if (!step.to) step = findByPath(step.passage, true, source);
  if (!step.to && fallback) step = applyRewrites(fallback, step.passage, afterRewrite);
  return { passage: step.passage, to: step.to ?? notFound(step.passage) };
}

/** A public file, or else a route. `source` is the page that may intercept it. */
function findByPath(passage: Passage, mayBeDynamic: boolean, source: string | undefined): Step {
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
  const target = findTarget(segments, source);
  return { passage, to: target && (mayBeDynamic || isFixed(target.route)) ? { kind: "route", target } : undefined };
}

function notFound({ visit, address }: Passage): Responder {
  const { method, headers } = visit.request;
  const wantsPage = method === "GET" || method === "HEAD" || (method === "POST" && headers.has(ACTION_HEADER));
  if (!wantsPage || !address.segments) return plainReply(404, "Not Found");
  return { kind: "route", target: { route: notFoundRoute, segments: [] } };
}
