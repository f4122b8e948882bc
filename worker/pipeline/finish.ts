import { redirectTarget, relativeTo, withHeader } from "../http/replies.ts";
import { redirectPayload } from "../payload/payload-replies.ts";
import { pendingSetCookies } from "../request/visit.ts";
import type { Passage } from "./passage.ts";

/** These describe the bytes of a body, so only the body's maker may set them. */
const FRAMING = new Set(["content-length", "content-encoding", "content-range", "transfer-encoding"]);

/** The router's replies depend on what it holds, so a lifetime that was meant for the page must not let a cache keep them. */
const FOR_DOCUMENTS = new Set(["content-type", "cache-control", "cdn-cache-control", "expires"]);

/** Beside those of `cookies()`, Next.js gives every cookie their default path, so that one can replace another. */
const withPath = (cookie: string): string => (/;\s*path=/i.test(cookie) ? cookie : `${cookie}; Path=/`);

/** Adds what the config, the proxy and `cookies()` have for the response. */
export function finish(response: Response, { visit, headers: added, status }: Passage): Response {
  if (response.status === 101) return response;
  const location = visit.hints && redirectTarget(response);
  const to = location && URL.parse(location, visit.origin + visit.pathname);
  if (to) response = asRedirectPayload(response, relativeTo(visit.origin, to));

  const cookies = pendingSetCookies(visit);
  // The router takes a reply with any other status for a failure.
  const newStatus = response.status === 200 && !visit.hints ? status : undefined;
  // Without this header a shared cache may keep the reply for hours, and give it to the next visitor.
  if (!response.headers.has("cache-control")) response = withHeader(response, "cache-control", "private");
  if (!added && cookies.length === 0 && !newStatus) return response;

  // A copy made from the response itself keeps the mark of a body that is compressed already.
  const finished = newStatus
    ? new Response([204, 205, 304].includes(newStatus) ? null : response.body, {
        status: newStatus,
        headers: response.headers,
      })
    : new Response(response.body, response);
  const { headers } = finished;
  for (const [name, value] of added ?? []) {
    if (name === "set-cookie" || FRAMING.has(name) || (visit.hints && FOR_DOCUMENTS.has(name))) continue;
    if (name === "vary") headers.append(name, value);
    else headers.set(name, value);
  }
  // Of two cookies with one name the later one stays, so those from deeper in the app go last.
  const own = response.headers.getSetCookie();
  headers.delete("set-cookie");
  for (const cookie of [
    ...(added?.getSetCookie() ?? []),
    ...cookies,
    ...(cookies.length > 0 ? own.map(withPath) : own),
  ]) {
    headers.append("set-cookie", cookie);
  }
  return finished;
}

/** `fetch` would follow a redirect by itself, and the router could neither see nor check its target. */
function asRedirectPayload(response: Response, location: string): Response {
  void response.body?.cancel();
  const payload = redirectPayload(location);
  for (const cookie of response.headers.getSetCookie()) payload.headers.append("set-cookie", cookie);
  return payload;
}
