import { expect, test } from "vitest";
import { HINTS_HEADER } from "../../../protocol/http.ts";
import { serveApp, serveMock } from "../../support/server.ts";

const heard: string[] = [];
const log = await serveMock((request, response) => {
  heard.push(request.url);
  response.end();
});

const app = await serveApp({
  "next.config.js": `module.exports = { headers: () => [{ source: "/:all*", headers: [{ key: "x-all", value: "1" }, { key: "cache-control", value: "max-age=77" }] }] };`,
  "app/[lang]/layout.tsx": `export default ({ children }) => <html><body>{children}</body></html>;`,
  "app/[lang]/page.tsx": `
    import { draftMode } from "next/headers";
    import { lang } from "next/root-params";
    export const generateStaticParams = () => [{ lang: "en" }];
    export default async () => <p>{[await lang(), (await draftMode()).isEnabled].join()}</p>;`,
  "app/api/draft/route.ts": `
    import { draftMode } from "next/headers";
    export const GET = async () => ((await draftMode()).enable(), new Response());`,
  "app/api/socket/route.ts": `
    export function GET() {
      const [client, server] = Object.values(new WebSocketPair());
      server.accept();
      server.addEventListener("message", ({ data }) => server.send(data.toUpperCase()));
      return new Response(null, { status: 101, webSocket: client });
    }`,
  "app/api/effect/route.ts": `export const GET = async () => (await fetch("${log}/effect"), new Response());`,
  "app/api/after/route.ts": `
    import { after } from "next/server";
    export function GET() {
      after(() => { throw new Error("first task failed"); });
      after(() => after(() => fetch("${log}/nested")));
      throw new Error("confidential");
    }`,
  "app/api/abort/route.ts": `
    export function GET({ signal }) {
      signal.addEventListener("abort", () => console.log("the visitor left"));
      const tick = async (controller) => (await scheduler.wait(5), controller.enqueue(new Uint8Array(1)));
      return new Response(new ReadableStream({ pull: tick }), { headers: { "content-type": "application/octet-stream" } });
    }`,
  "app/api/nothing/route.ts": `export function GET() {}`,
});

test("a WebSocket upgrade passes through, also where a config header applies", async () => {
  const socket = new WebSocket(`${app.origin.replace("http", "ws")}/api/socket`);
  socket.onopen = () => socket.send("ping");
  expect(
    await new Promise((resolve, reject) =>
      Object.assign(socket, { onmessage: ({ data }) => resolve(data), onerror: reject }),
    ),
  ).toBe("PING");
  socket.close();
});

test("a lifetime from the config applies to a document, and never to what the router gets", async () => {
  expect((await app.fetch("/en")).headers.get("cache-control")).toBe("max-age=77");
  const { headers } = await app.fetch("/en?_rsc", { headers: { [HINTS_HEADER]: "{}" } });
  expect([headers.get("x-all"), headers.get("cache-control")]).toEqual(["1", expect.stringContaining("no-store")]);
});

test("a prefetch does not run a handler", async () => {
  await app.text("/api/effect?_rsc", { headers: { [HINTS_HEADER]: '{"prefetch":"auto"}' } });
  expect(heard).not.toContain("/effect");
  await app.text("/api/effect");
  expect(heard).toContain("/effect");
});

test("after() runs when the handler has thrown and another task has failed", async () => {
  const response = await app.fetch("/api/after");
  expect([response.status, await response.text()]).toEqual([500, ""]);
  await expect.poll(() => heard).toContain("/nested");
  await expect.poll(app.logs).toMatch(/confidential[^]*first task failed/);
});

test("a handler's signal aborts when the visitor leaves", async () => {
  const controller = new AbortController();
  await (await app.fetch("/api/abort", { signal: controller.signal })).body.getReader().read();
  controller.abort();
  await expect.poll(app.logs).toContain("the visitor left");
});

test("a handler that returns nothing is named in the log", async () => {
  expect((await app.fetch("/api/nothing")).status).toBe(500);
  await expect.poll(app.logs).toContain("GET in app/api/nothing/route must return a Response");
});

test("root params reach prerendered pages and later ones", async () => {
  expect(await app.text("/en")).toContain("<p>en,false</p>");
  expect(await app.text("/de")).toContain("<p>de,false</p>");
});

test("draft mode takes the cookie that enable() set, and no other value", async () => {
  const [line] = (await app.fetch("/api/draft")).headers.getSetCookie();
  expect(line).toMatch(/Secure; HttpOnly; SameSite=none/i);
  expect(await app.text("/en", { headers: { cookie: line.split(";")[0] } })).toContain("<p>en,true</p>");
  expect(await app.text("/en", { headers: { cookie: "__prerender_bypass=guess" } })).toContain("<p>en,false</p>");
});
