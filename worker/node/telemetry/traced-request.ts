import { loadInstrumentation, loadSentry, loadSentryTunnel } from "virtual:selvage/app";
import { responseEnd } from "../../request/after.ts";
import { register } from "../../request/instrumentation.ts";
import { type Invocation, runInScope } from "../../request/scope.ts";
import { rootSpans } from "../../request/spans.ts";
import { FAILED, inSpan, registered, startSpan } from "../../request/tracer.ts";
import { countWork, workEnd } from "../lifetime.ts";

type Respond = (request: Request, invocation: Invocation) => Promise<Response>;

let sentry: typeof import("./sentry.ts") | undefined;

/** Answers a request inside its root span, and sends what was recorded before the platform ends the request. */
export function respondTraced(request: Request, invocation: Invocation, respond: Respond): Promise<Response> {
  return runInScope({ invocation }, async () => {
    // The pipeline reports a failure.
    await register(loadInstrumentation!, invocation)?.catch(() => {});
    if (loadSentry) sentry ??= await loadSentry().catch(() => undefined);
    if (loadSentryTunnel && sentry && request.method === "POST") {
      const forwarded = await (await loadSentryTunnel()).handleServedTunnelRequest?.(request);
      if (forwarded) return forwarded;
    }
    if (!sentry && !registered().trace) return respond(request, invocation);
    const work = () => respondInSpan(request, invocation, respond);
    return sentry ? sentry.isolate(work) : work();
  });
}

function respondInSpan(request: Request, invocation: Invocation, respond: Respond): Promise<Response> {
  const { method, headers } = request;
  const { pathname, search } = new URL(request.url);
  const attributes = { "http.method": method, "http.target": pathname + search };
  const { waitUntil } = countWork(invocation);
  const plan = { name: method, type: "BaseServer.handleRequest", kind: "server", attributes, headers } as const;
  return startSpan(plan, async (span) => {
    if (span) rootSpans.set(invocation, { span, method });
    const response = await respond(request, invocation);
    span?.setAttributes({ "http.status_code": response.status });
    if (response.status >= 500) span?.setStatus({ code: FAILED });
    await inSpan({ name: "start response", type: "NextNodeServer.startResponse" }, () => {});
    const ended = responseEnd(invocation).then(() => span?.end());
    // Twice, because background work may outlast the request, and may record more.
    waitUntil(ended.then(() => Promise.all([send(), workEnd(invocation).then(send)])));
    return response;
  });
}

function send(): Promise<unknown> {
  return Promise.allSettled([sentry ? sentry.sendEvents() : registered().trace?.getDelegate?.().forceFlush?.()]);
}
