import { basePath } from "virtual:selvage/settings";
import { encodeHints } from "../../protocol/hints.ts";
import {
  ACTION_HEADER,
  HINTS_HEADER,
  NAVIGATION_HEADER,
  NAVIGATION_MARKER,
  PAYLOAD_TYPE,
} from "../../protocol/http.ts";
import { removeBasePath } from "../../protocol/path.ts";
import { encodeFrames, headFrame, type RedirectHead } from "../../protocol/payload.ts";
import type { RedirectSignal } from "../../protocol/signals.ts";
import { applySetCookies } from "../http/cookie-header.ts";
import { locationOf } from "../http/location.ts";
import { headPayload, PAYLOAD_HEADERS } from "../payload/payload-replies.ts";
import { type Dispatch, pendingSetCookies, type Visit } from "../request/visit.ts";
import { pathOf, type Target } from "../routes/targets.ts";

/** The request that the router would send next. It passes the whole pipeline, the proxy included. */
function navigationTo(url: URL, target: Target, visit: Visit): Request {
  const headers = new Headers(visit.request.headers);
  for (const name of [ACTION_HEADER, "content-type", "content-length", "transfer-encoding"]) headers.delete(name);
  applySetCookies(headers, pendingSetCookies(visit));
  const { envelope, source = pathOf(target) } = visit.hints ?? {};
  headers.set(NAVIGATION_HEADER, "1");
  headers.set(HINTS_HEADER, encodeHints({ envelope, source, retain: !visit.effects.needsRefresh }));
  const href = `${url.origin}${url.pathname}${url.search ? `${url.search}&` : "?"}${NAVIGATION_MARKER}`;
  return new Request(href, { headers, cf: visit.request.cf, signal: visit.request.signal });
}

/** Answers with the redirect and, in the same round trip, the page that it leads to. */
export async function redirectWithPage(
  signal: RedirectSignal,
  target: Target,
  visit: Visit,
  dispatch: Dispatch,
): Promise<Response> {
  const location = locationOf(signal.url);
  const head: RedirectHead = {
    kind: "redirect",
    location,
    history: signal.history,
    refresh: visit.effects.needsRefresh || undefined,
  };
  const url = URL.parse(location, visit.origin + visit.pathname + visit.search);
  if (url?.origin !== visit.origin || removeBasePath(url.pathname, basePath) === undefined) return headPayload(head);

  const page = await dispatch(navigationTo(url, target, visit));
  if (page.headers.get("content-type") !== PAYLOAD_TYPE || !page.body) {
    await page.body?.cancel();
    return headPayload(head);
  }
  const first = encodeFrames([headFrame({ ...head, follows: true })]);
  const body = page.body.pipeThrough(new TransformStream({ start: (controller) => controller.enqueue(first) }));
  const headers = new Headers(PAYLOAD_HEADERS);
  for (const line of page.headers.getSetCookie()) headers.append("set-cookie", line);
  return new Response(body, { headers });
}
