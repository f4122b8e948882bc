import { isLocal } from "virtual:selvage/pipeline";
import { redirectPayload } from "../page/respond.ts";
import { pendingSetCookies } from "../scope/cookies.ts";
import type { Passage } from "./arrival.ts";
import { redirectTarget, relativeTo } from "./replies.ts";

/** These describe the bytes of a body, so only the body's maker may set them. */
const FRAMING = new Set(["content-length", "content-encoding", "content-range", "transfer-encoding"]);

/** Adds what the config, the proxy and `cookies()` have for the response. */
export function finish(response: Response, { visit, headers: added, status }: Passage): Response {
  if (response.status === 101) return response;
  const location = visit.hints && redirectTarget(response);
  const to = location && URL.parse(location, visit.origin + visit.pathname);
  if (to) response = asRedirectPayload(response, relativeTo(visit.origin, to));

  const cookies = pendingSetCookies(visit);
  // The router takes a reply with any other status for a failure.
  const newStatus = response.status === 200 && !visit.hints ? status : undefined;
  if (!added && cookies.length === 0 && !newStatus && !isLocal) return response;

  const headers = new Headers(response.headers);
  for (const [name, value] of added ?? []) {
    if (name === "set-cookie" || FRAMING.has(name) || (name === "content-type" && visit.hints)) continue;
    if (name === "vary") headers.append(name, value);
    else headers.set(name, value);
  }
  // Of two cookies with one name the later one stays, so those from deeper in the app go last.
  headers.delete("set-cookie");
  for (const cookie of [...(added?.getSetCookie() ?? []), ...cookies, ...response.headers.getSetCookie()]) {
    headers.append("set-cookie", cookie);
  }
  // Without this, `wrangler dev` compresses the body and holds it back until it ends.
  if (isLocal && response.body && !headers.has("content-encoding")) headers.set("content-encoding", "identity");
  if (!newStatus)
    return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
  return new Response([204, 205, 304].includes(newStatus) ? null : response.body, { status: newStatus, headers });
}

/** `fetch` would follow a redirect by itself, and the router could neither see nor check its target. */
function asRedirectPayload(response: Response, location: string): Response {
  void response.body?.cancel();
  const payload = redirectPayload(location);
  for (const cookie of response.headers.getSetCookie()) payload.headers.append("set-cookie", cookie);
  return payload;
}
