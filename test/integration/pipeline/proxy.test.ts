import { expect, test } from "vitest";
import { HINTS_HEADER } from "../../../protocol/http.ts";
import { buildApp, ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp, serveMock } from "../../support/server.ts";

let release: () => void;
const upstream = await serveMock((request, response) => {
  if (request.url === "/steer")
    return void response
      .writeHead(200, { "x-middleware-rewrite": "/echo", "x-middleware-seal": "guess" })
      .end("Upstream");
  response.writeHead(200, { "content-type": "application/octet-stream" }).write(request.headers["x-forwarded-host"]);
  release = () => response.end("end");
});

const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.mjs": `export default { rewrites: () => [{ source: "/relay", destination: "${upstream}/stream" }, { source: "/whole", destination: "/feed/photo" }] };`,
  "app/feed/layout.tsx": "export default ({ children, modal }) => [children, modal];",
  "app/feed/page.tsx": "export default () => null;",
  "app/feed/photo/page.tsx": 'export default () => "The full page";',
  "app/feed/@modal/default.tsx": "export default () => null;",
  "app/feed/@modal/(.)photo/page.tsx": 'export default () => "The modal";',
  "app/echo/route.ts": `
    export const POST = async (request) => Response.json({ body: await request.text(), headers: Object.fromEntries(request.headers) });
    export const GET = () => new Response("Echo");`,
  "proxy.ts": `
    import { NextResponse } from "next/server";
    export async function proxy(request) {
      switch (request.nextUrl.searchParams.get("do")) {
        case "read": return NextResponse.next({ headers: { "x-read": await request.text() } });
        case "copy": { const next = NextResponse.next({ request: { headers: new Headers({ "x-only": "1" }) } }); return new Response(next.body, next); }
        case "reflect": return NextResponse.next({ headers: request.headers });
        case "upstream": return fetch("${upstream}/steer");
        case "throw": throw new Error("confidential");
        case "nonsense": return "yes";
      }
    }`,
});

test("the proxy and the route can both read the body", async () => {
  const response = await app.fetch("/echo?do=read", { method: "POST", body: "payload" });
  expect([response.headers.get("x-read"), (await response.json()).body]).toEqual(["payload", "payload"]);
});

test("a copy of NextResponse.next() still passes the request on, and its instructions stay inside", async () => {
  const response = await app.fetch("/echo?do=copy", { method: "POST", headers: { "x-dropped": "1" } });
  expect((await response.json()).headers).toEqual({ "x-only": "1" });
  expect([...response.headers.keys()].filter((name) => name.startsWith("x-middleware"))).toEqual([]);
});

test("neither a reflected request header nor an upstream's header is taken for an instruction", async () => {
  expect(await app.text("/echo?do=reflect", { headers: { "x-middleware-rewrite": `${upstream}/steer` } })).toBe("Echo");
  expect(await app.text("/echo?do=upstream")).toBe("Upstream");
});

test("a proxy that fails lets nothing through, and only the log says why", async () => {
  for (const kind of ["throw", "nonsense"]) {
    const response = await app.fetch(`/echo?do=${kind}`);
    expect([response.status, await response.text()]).toEqual([
      500,
      expect.stringMatching(/^Internal Server Error \(digest \d+\)$/),
    ]);
  }
  await expect.poll(app.logs).toMatch(/confidential[^]*must return a Response/);
});

test("a navigation through an afterFiles rewrite is not intercepted", async () => {
  const fromFeed = { headers: { [HINTS_HEADER]: '{"source":"/feed"}' } };
  expect(await app.text("/feed/photo?_rsc", fromFeed)).toContain("The modal");
  expect(await app.text("/whole?_rsc", fromFeed)).toContain("The full page");
});

test("a rewrite to another server streams", async () => {
  const reader = (await app.fetch("/relay")).body.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toBe(new URL(app.origin).host);
  release();
  expect((await reader.read()).value).toBe("end");
});

test.each([
  [{ "proxy.ts": "export function guard() {}" }, /proxy.ts: .*Export a function named `proxy`/],
  [
    { "proxy.ts": "export default () => {};\nexport const config = { matcher: paths() };" },
    /proxy.ts:2: .*`paths\(\)`/,
  ],
  [
    { "proxy.ts": `export default () => {}; export const config = { matcher: "admin" };` },
    /proxy.ts: .*must start with "\/"/,
  ],
  [
    { "proxy.ts": "export default () => {};", "middleware.js": "export default () => {};" },
    /middleware.js is there too/,
  ],
])("an unusable proxy file stops the build: %#", async (files, message) => {
  const { code, output } = await buildApp({ ...ROOT_LAYOUT, "app/page.tsx": "export default () => null;", ...files });
  expect([code, output]).toEqual([1, expect.stringMatching(message)]);
});
