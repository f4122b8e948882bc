import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

const spans = [];
const collector = await serveMock(async (request, response) => {
  if (request.url === "/spans") spans.push(...((await json(request)) as object[]));
  if (request.url === "/kept") spans.push({ name: "kept" });
  response.end();
});

const app = await serveApp({
  ...ROOT_LAYOUT,
  // Its batches would wait for an hour, were they not sent at the end of each request.
  "instrumentation.js": `import { context, propagation, trace } from "@opentelemetry/api";
    import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
    import { W3CTraceContextPropagator } from "@opentelemetry/core";
    import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
    const describe = (it) => ({ name: it.name, ...it.spanContext(), parent: it.parentSpanContext?.spanId, failed: it.status.code === 2, ...it.attributes });
    const exporter = { export: (list, done) => fetch("${collector}/spans", { method: "POST", body: JSON.stringify(list.map(describe)) }).then(() => done({ code: 0 })) };
    export function register() {
      context.setGlobalContextManager(new AsyncLocalStorageContextManager());
      propagation.setGlobalPropagator(new W3CTraceContextPropagator());
      trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new BatchSpanProcessor(exporter, { scheduledDelayMillis: 3600000 })] }));
    }`,
  "next.config.js": `module.exports = { experimental: { clientTraceMetadata: ["traceparent"] } };`,
  "proxy.js": `export const config = { matcher: "/item/:id" }; export const proxy = () => {};`,
  "app/item/[id]/page.js": `import { trace } from "@opentelemetry/api"; export const dynamic = "force-dynamic";
    export const generateMetadata = () => ({ title: "Item" });
    export default () => trace.getTracer("app").startActiveSpan("own", async (span) => (await fetch("${collector}/data"), span.end(), null));`,
  "app/stored/page.js": "export default () => null;",
  "app/broken/route.js": `export function GET() { throw new Error("Broken"); }`,
  "app/hooks/route.js": `export function GET() {
    const hosts = [globalThis[Symbol.for("@vercel/request-context")].get(), globalThis[Symbol.for("__cloudflare-context__")].ctx];
    for (const host of hosts) host.waitUntil(scheduler.wait(100).then(() => fetch("${collector}/kept")));
    return new Response();
  }`,
  "app/caught/page.js": `import { headers } from "next/headers";
    export default async () => { try { await headers(); } catch (error) { console.log("Caught:", error.message); } };`,
  "pages/old.js": `export const getServerSideProps = () => ({ props: {} }); export default () => null;`,
});

/** Asks as part of a trace of the caller's, and gives that trace's spans once its root has arrived. */
async function traceOf(path: string) {
  const traceId = crypto.randomUUID().replaceAll("-", "");
  await app.text(path, { headers: { traceparent: `00-${traceId}-${"1".repeat(16)}-01` } });
  const own = () => spans.filter((span) => span.traceId === traceId);
  await expect.poll(() => own().some(({ parent }) => parent === "1".repeat(16))).toBe(true);
  return Object.fromEntries(own().map((span) => [span.name, span]));
}

test("a page that is rendered for one request tells the browser its trace, and a stored one does not", async () => {
  const traceId = "2".repeat(32);
  const headers = { traceparent: `00-${traceId}-${"1".repeat(16)}-01`, tracestate: "kept=private" };
  const [head] = (await app.text("/item/1", { headers })).split("</head>");
  expect(head).toMatch(new RegExp(`<meta name="traceparent" content="00-${traceId}-\\w{16}-01"/>`));
  expect(head).not.toContain("tracestate");
  expect(await app.text("/stored", { headers })).not.toContain("traceparent");
});

test("each of several requests at once has the spans of Next.js, in a trace of its own", async () => {
  for (const trace of await Promise.all([1, 2, 3].map((id) => traceOf(`/item/${id}`)))) {
    const parentOf = (name: string) => Object.values(trace).find(({ spanId }) => spanId === trace[name].parent)?.name;
    expect(Object.fromEntries(Object.keys(trace).map((name) => [name, parentOf(name)]))).toEqual({
      "GET /item/[id]": undefined,
      "middleware GET": "GET /item/[id]",
      "render route (app) /item/[id]": "GET /item/[id]",
      "resolve page components": "render route (app) /item/[id]",
      "resolve segment modules": "resolve page components",
      "generateMetadata /item/[id]/page": "render route (app) /item/[id]",
      own: "render route (app) /item/[id]",
      [`fetch GET ${collector}/data`]: "own",
      "start response": "GET /item/[id]",
    });
    expect(trace["GET /item/[id]"]).toMatchObject({
      "next.span_type": "BaseServer.handleRequest",
      "http.route": "/item/[id]",
      "http.status_code": 200,
    });
  }
});

test("a failure marks its spans, and pages/ has its own", async () => {
  expect(await traceOf("/broken")).toMatchObject({
    "GET /broken": { failed: true, "http.status_code": 500 },
    "executing api route (app) /broken": { failed: true },
  });
  expect(Object.keys(await traceOf("/old"))).toEqual(
    expect.arrayContaining(["GET /old", "getServerSideProps /old", "render route (pages) /old"]),
  );
});

test("libraries find waitUntil where other hosts keep it", async () => {
  await app.text("/hooks");
  await expect.poll(() => spans.filter(({ name }) => name === "kept").length).toBe(2);
});

test("a bail-out has the words that libraries look for", () => {
  expect(app.output).toContain("Caught: Dynamic server usage");
});

test("an app that uses nothing of Node carries none of the support for it", async () => {
  const { root } = await buildApp({
    ...ROOT_LAYOUT,
    "app/page.js": `export default async () => (await fetch("${collector}")).status;`,
  });
  const folder = join(root, ".selvage/worker");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
  const code = files.map((name) => readFileSync(join(folder, name), "utf8")).join();
  const marks =
    /opentelemetry|next\.span_type|request-context|selvage\.host|__selvageLoad|in-request|ecmaVer|connectionString/g;
  expect(code.match(marks)).toBeNull();
});
