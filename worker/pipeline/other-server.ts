import { plainReply } from "../http/replies.ts";
import { documentPayload } from "../payload/payload-replies.ts";
import type { Visit } from "../request/visit.ts";
import { isNavigation } from "./arrival.ts";

/** Passes a request on to the server that a rewrite names. Both bodies stream. */
export async function passToServer(url: string, visit: Visit): Promise<Response> {
  // Another server's pages are no part of this app's tree.
  if (isNavigation(visit)) return documentPayload();
  const { method, body, signal } = visit.request;
  const { host, protocol } = new URL(visit.origin);
  const headers = new Headers(visit.headers);
  headers.delete("host");
  headers.set("x-forwarded-host", host);
  headers.set("x-forwarded-proto", protocol.slice(0, -1));
  try {
    return await fetch(url, { method, headers, body, signal, redirect: "manual" });
  } catch (error) {
    if (!signal.aborted)
      console.error(`The rewrite of ${visit.pathname} could not reach ${URL.parse(url)?.origin}.`, error);
    return plainReply(502, "Bad Gateway");
  }
}
