// The spans that Next.js documents. Only an app with an `instrumentation` file has this module.
import { clientTraceKeys } from "virtual:selvage/app";
import { escapeAttribute } from "../http/escape.ts";
import type { Invocation } from "./scope.ts";
import { inSpan, registered, type Span } from "./tracer.ts";

const OF_ROUTE = {
  "render route (app)": "AppRender.getBodyResult",
  "executing api route (app)": "AppRouteRouteHandlers.runHandler",
  "render route (pages)": "Render.renderDocument",
  getServerSideProps: "Render.getServerSideProps",
  getStaticProps: "Render.getStaticProps",
};

type Work<Result> = () => Result | Promise<Result>;

export const rootSpans = /* @__PURE__ */ new WeakMap<Invocation, { span: Span; method: string; isNamed?: boolean }>();

/** The first route counts: an action's redirect renders another one in the same request. */
export function nameRootSpan(invocation: Invocation, route: string, isRsc: boolean): void {
  const root = rootSpans.get(invocation);
  if (!root || root.isNamed) return;
  root.isNamed = true;
  const name = `${isRsc ? "RSC " : ""}${root.method} ${route}`;
  root.span.updateName(name);
  root.span.setAttributes({ "next.span_name": name, "next.route": route, "http.route": route, "next.rsc": isRsc });
}

export function traceRoute<Result>(step: keyof typeof OF_ROUTE, route: string, work: Work<Result>): Promise<Result> {
  return inSpan({ name: `${step} ${route}`, type: OF_ROUTE[step], attributes: { "next.route": route } }, work);
}

export function traceProxy<Result>(method: string, target: string, work: Work<Result>): Promise<Result> {
  const attributes = { "http.method": method, "http.target": target };
  return inSpan({ name: `middleware ${method}`, type: "Middleware.execute", attributes }, work);
}

export function traceMetadata<Result>(file: string, work: Work<Result>): Promise<Result> {
  const page = file.replace(/^(src\/)?app|\.\w+$/g, "");
  const type = "ResolveMetadata.generateMetadata";
  return inSpan({ name: `generateMetadata ${page}`, type, attributes: { "next.page": page } }, work);
}

/** A route's segments load as one module, so their span is one too. */
export function traceLoading<Result>(route: string, work: Work<Result>): Promise<Result> {
  const segments = {
    name: "resolve segment modules",
    type: "NextNodeServer.getLayoutOrPageModule",
    attributes: { "next.segment": "__PAGE__" },
  };
  return inSpan(
    { name: "resolve page components", type: "NextNodeServer.findPageComponents", attributes: { "next.route": route } },
    () => inSpan(segments, work),
  );
}

/** Tags by which the browser continues this request's trace. */
export function traceTags(): string {
  const { context, propagation } = registered();
  const values = new Map<string, string>();
  propagation?.inject(context?.active(), values, {
    set: (_: unknown, key: string, value: string) => values.set(key, value),
  });
  return [...values]
    .filter(([key]) => clientTraceKeys.includes(key))
    .map(([key, value]) => `<meta name="${escapeAttribute(key)}" content="${escapeAttribute(value)}"/>`)
    .join("");
}
