import { currentScope } from "../../request/scope.ts";
import { inSpan } from "../../request/tracer.ts";

/** Gives each `fetch` of the app a span, unless a library says that it does so itself. */
export function traceFetches(): void {
  const { fetch } = globalThis;
  globalThis.fetch = (input, init) => {
    const scope = currentScope();
    const isTraced = (scope?.role || scope?.cache) && process.env.NEXT_OTEL_FETCH_DISABLED !== "1";
    const url = isTraced && URL.parse(input instanceof Request ? input.url : String(input));
    if (!url) return fetch(input, init);
    url.username = url.password = "";
    const method = (init?.method ?? (input instanceof Request ? input.method : "GET")).toUpperCase();
    const attributes = {
      "http.method": method,
      "http.url": url.href,
      "net.peer.name": url.hostname,
      "net.peer.port": url.port || undefined,
    };
    const plan = { name: `fetch ${method} ${url.href}`, type: "AppRender.fetch", kind: "client", attributes } as const;
    return inSpan(plan, async (span) => {
      const response = await fetch(input, init);
      span?.setAttributes({ "http.status_code": response.status });
      return response;
    });
  };
}
