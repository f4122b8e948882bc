import { DOCUMENT_TYPE, NEVER_STORE, PAYLOAD_TYPE } from "../../protocol/http.ts";
import { encodeFrames, endFrame, FLIGHT_FRAME, type Frame, type Head, headFrame } from "../../protocol/payload.ts";
import { listNodes } from "../../protocol/segments.ts";
import type { Visit } from "../request/visit.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { pageHead } from "./page-head.ts";
import type { Freshness, StoredPage } from "./stored-page.ts";

export const PAYLOAD_HEADERS = { "content-type": PAYLOAD_TYPE, "cache-control": NEVER_STORE };

/** A payload that is only a head. */
export function headPayload(head: Head, headers?: HeadersInit): Response {
  const merged = new Headers(headers);
  for (const name of ["location", "content-length", "content-encoding", "refresh"]) merged.delete(name);
  for (const [name, value] of Object.entries(PAYLOAD_HEADERS)) merged.set(name, value);
  return new Response(encodeFrames([headFrame(head), endFrame()]), { headers: merged });
}

/** A redirect for the router. `fetch` would follow a 3xx by itself, and lose its hash and our marker. */
export function redirectPayload(location: string, headers?: HeadersInit): Response {
  return headPayload({ kind: "redirect", location }, headers);
}

/** Tells the router to load the URL as a document. */
export function documentPayload(): Response {
  return headPayload({ kind: "document" });
}

/** Serves a stored page. It is tailored to a client only by dropping whole frames. */
export function respondStored(
  page: StoredPage,
  target: Target<PageRoute>,
  { hints, request }: Visit,
  freshness: Freshness,
  headers: Record<string, string>,
): Response {
  const { status, location } = page;
  if (!hints) {
    const own: Record<string, string> = location === undefined ? { "content-type": DOCUMENT_TYPE } : { location };
    return new Response(request.method === "HEAD" ? null : page.html, { status, headers: { ...headers, ...own } });
  }
  if (location !== undefined) return redirectPayload(location, headers);
  const head = pageHead(target, page.tree, freshness, hints);
  const nodes = listNodes(head.tree);
  const frames = page.segments
    .filter(([id]) => nodes.get(id)?.content !== "left-out")
    .map(([, flight]): Frame => [FLIGHT_FRAME, flight]);
  return new Response(encodeFrames([headFrame(head), ...frames, endFrame()]), {
    headers: { ...headers, ...PAYLOAD_HEADERS },
  });
}
