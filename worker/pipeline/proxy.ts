import { loadProxy, proxyExport, skipProxyUrlNormalize } from "virtual:selvage/app";
import { spans } from "virtual:selvage/spans";
import { pagesRouter } from "virtual:selvage/pages-router";
import { HINTS_HEADER, NAVIGATION_HEADER, NAVIGATION_MARKER, PREFETCH_HEADER } from "../../protocol/http.ts";
import { withoutParameter } from "../../protocol/rules/address.ts";
import { applySetCookies } from "../http/cookie-header.ts";
import { isInstructionHeader, readInstruction } from "../http/instruction.ts";
import { IncomingRequest, type NextRequest } from "../http/next-request.ts";
import { redirectTarget, relativeTo } from "../http/replies.ts";
import { NextFetchEvent } from "../request/fetch-event.ts";
import { type Invocation, runInScope } from "../request/scope.ts";
import { replyToThrown } from "../request/thrown.ts";
import type { Visit } from "../request/visit.ts";
import { rewritten } from "./config-rules.ts";
import { withLocale } from "./locale.ts";
import type { Passage, Step } from "./passage.ts";

/** The proxy does not see these, so it cannot treat a navigation and its document differently by accident. */
const ROUTER_HEADERS = skipProxyUrlNormalize ? [HINTS_HEADER] : [HINTS_HEADER, NAVIGATION_HEADER, PREFETCH_HEADER];

/** Runs the app's proxy. Gives its reply, or else the passage that it asked for. */
export async function runProxy(passage: Passage, invocation: Invocation): Promise<Step> {
  const { visit } = passage;
  const response = await runInScope({ invocation, role: "proxy", visit }, () =>
    spans
      ? spans.traceProxy(visit.request.method, visit.pathname + visit.search, () => callProxy(passage))
      : callProxy(passage),
  );
  if (!response) return { passage };
  if ("failure" in response) return { passage, to: response.failure };
  const instruction = readInstruction(response.headers);
  if (!instruction || redirectTarget(response) !== null) return asReply(response, passage);

  const headers = new Headers(passage.headers);
  for (const [name, value] of response.headers) {
    if (!isInstructionHeader(name)) headers[name === "set-cookie" ? "append" : "set"](name, value);
  }
  const next: Passage = {
    visit: { ...visit, headers: headersForRoute(visit, instruction.requestHeaders, response.headers) },
    address: passage.address,
    headers: headers.keys().next().done ? undefined : headers,
    status: response.status === 200 ? undefined : response.status,
  };
  if (instruction.rewrite === undefined) return { passage: next };
  const url = new URL(instruction.rewrite, visit.origin);
  if (url.origin !== visit.origin) return { passage: next, to: { kind: "other-server", url: url.href } };
  return rewritten(
    next,
    pagesRouter?.pageOfDataUrl(url.pathname, url.href) ?? url.pathname,
    withoutParameter(url.search, NAVIGATION_MARKER),
  );
}

async function callProxy(passage: Passage): Promise<Response | { failure: Response } | undefined> {
  try {
    const proxy = (await loadProxy())[proxyExport];
    if (typeof proxy !== "function") throw new TypeError(`The proxy's \`${proxyExport}\` export must be a function.`);
    const response: unknown = await proxy(requestForProxy(passage), new NextFetchEvent());
    if (!response || response instanceof Response) return (response as Response) || undefined;
    throw new TypeError("The proxy must return a Response, or nothing.");
  } catch (error) {
    return { failure: replyToThrown(error, { routeType: "proxy", routePath: "/proxy" }) };
  }
}

function requestForProxy({ visit, address }: Passage): NextRequest {
  const { method, body, signal, cf } = visit.request;
  const headers = [...visit.headers].filter(([name]) => !ROUTER_HEADERS.includes(name) && !isInstructionHeader(name));
  const init = { method, headers, signal, cf, redirect: "manual", body: body && copyWhenRead(visit.request) } as const;
  if (skipProxyUrlNormalize) return new IncomingRequest(visit.request.url, init);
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

function asReply(response: Response, passage: Passage): Step {
  if (response.status === 101) return { passage, to: response };
  const headers = passage.headers && new Headers(passage.headers);
  const reply = new Response(response.body, response);
  for (const name of response.headers.keys()) {
    if (isInstructionHeader(name)) reply.headers.delete(name);
    else if (name !== "set-cookie") headers?.delete(name);
  }
  const { origin, pathname } = passage.visit;
  const location = redirectTarget(response);
  const to = location && URL.parse(location, origin + pathname);
  if (to && passage.visit.hints) {
    // A proxy that sees the URL as it was sent may build on it.
    to.search = withoutParameter(to.search, NAVIGATION_MARKER);
    to.pathname = pagesRouter?.pageOfDataUrl(to.pathname, to.href) ?? to.pathname;
  }
  if (to && passage.visit.isForData && !passage.visit.hints) {
    // `fetch` would follow a `Location`, and hand its caller a document.
    reply.headers.delete("location");
    reply.headers.set("x-nextjs-redirect", relativeTo(origin, to));
  } else if (to) {
    reply.headers.set("location", skipProxyUrlNormalize && !passage.visit.hints ? location : relativeTo(origin, to));
  }
  return { passage: { ...passage, headers }, to: reply };
}
