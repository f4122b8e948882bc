import { loadProxy, proxyExport } from "virtual:selvage/pipeline";
import { HINTS_HEADER, NAVIGATION_HEADER, PREFETCH_HEADER } from "../../protocol/http.ts";
import { replyToThrown } from "../handler/thrown.ts";
import { applySetCookies } from "../http/cookie-header.ts";
import { NextFetchEvent } from "../http/fetch-event.ts";
import { isInstructionHeader, readInstruction } from "../http/instruction.ts";
import { IncomingRequest, type NextRequest } from "../http/request.ts";
import type { Visit } from "../scope/visit.ts";
import type { Passage } from "./arrival.ts";
import { addressOf, withLocale } from "./locale.ts";
import { relay } from "./relay.ts";
import { plainReply, redirectTarget, relativeTo } from "./replies.ts";

/** The proxy does not see these, so it cannot treat a navigation and its document differently by accident. */
const ROUTER_HEADERS = [HINTS_HEADER, NAVIGATION_HEADER, PREFETCH_HEADER];

/** Runs the app's proxy. Returns its reply, or else changes the passage as the proxy asked. */
export async function runProxy(passage: Passage): Promise<Response | undefined> {
  const { visit } = passage;
  let response: unknown;
  try {
    const proxy = (await loadProxy())[proxyExport];
    if (typeof proxy !== "function") throw new TypeError(`The proxy's \`${proxyExport}\` export must be a function.`);
    response = await proxy(requestForProxy(passage), new NextFetchEvent());
    if (!response) return undefined;
    if (!(response instanceof Response)) throw new TypeError("The proxy must return a Response, or nothing.");
  } catch (error) {
    return replyToThrown(error, { routeType: "proxy", routePath: "/proxy" });
  }

  const instruction = readInstruction(response.headers);
  if (!instruction || redirectTarget(response) !== null) return asReply(response, passage);

  visit.headers = headersForRoute(visit, instruction.requestHeaders, response.headers);
  // A jar that the proxy opened holds the old headers.
  visit.cookies = undefined;
  if (response.status !== 200) passage.status = response.status;
  for (const [name, value] of response.headers) {
    if (!isInstructionHeader(name))
      (passage.headers ??= new Headers())[name === "set-cookie" ? "append" : "set"](name, value);
  }
  if (instruction.rewrite === undefined) return undefined;

  const url = new URL(instruction.rewrite, visit.origin);
  if (url.origin !== visit.origin) return relay(url.href, visit);
  const address = addressOf(url.pathname, url.search);
  if (!address) return plainReply(400, "The URL's percent-encoding is broken.");
  passage.address = address;
  return undefined;
}

function requestForProxy({ visit, address }: Passage): NextRequest {
  const { method, body, signal, cf } = visit.request;
  const headers = [...visit.headers].filter(([name]) => !ROUTER_HEADERS.includes(name) && !isInstructionHeader(name));
  const init = { method, headers, signal, cf, redirect: "manual", body: body && copyWhenRead(visit.request) } as const;
  return new IncomingRequest(visit.origin + withLocale(address.pathname, address.locale) + address.search, init);
}

/** The route needs the body too. A copy has to be kept in memory, so none is made unless the proxy reads it. */
function copyWhenRead(request: Request): ReadableStream {
  let reader: ReadableStreamDefaultReader | undefined;
  return new ReadableStream(
    {
      async pull(controller) {
        const chunk = await (reader ??= request.clone().body?.getReader())?.read();
        if (chunk?.done === false) controller.enqueue(chunk.value);
        else controller.close();
      },
    },
    { highWaterMark: 0 },
  );
}

function headersForRoute(visit: Visit, replacement: Headers | undefined, response: Headers): Headers {
  const headers = replacement ?? new Headers(visit.headers);
  // As in Next.js, the route also sees the headers that the proxy puts on the response.
  for (const [name, value] of response) {
    if (!isInstructionHeader(name) && !/^(set-cookie|content-(type|length|encoding))$/.test(name))
      headers.set(name, value);
  }
  applySetCookies(headers, response.getSetCookie());
  return headers;
}

function asReply(response: Response, passage: Passage): Response {
  if (response.status === 101) return response;
  const reply = new Response(response.body, response);
  for (const name of response.headers.keys()) {
    if (isInstructionHeader(name)) reply.headers.delete(name);
    else if (name !== "set-cookie") passage.headers?.delete(name);
  }
  const { origin, pathname } = passage.visit;
  const location = redirectTarget(response);
  const to = location && URL.parse(location, origin + pathname);
  if (to) reply.headers.set("location", relativeTo(origin, to));
  return reply;
}
