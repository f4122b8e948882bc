import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ACTION_HEADER, HINTS_HEADER } from "../../../protocol/http.ts";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { rawRequest } from "../../support/raw-request.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  ...ROOT_LAYOUT,
  "proxy.ts": `
    export const config = { matcher: "/café/:path*" };
    export function proxy(request) {
      const isGuarded = request.nextUrl.pathname.startsWith("/caf%C3%A9/");
      if (isGuarded && !request.cookies.has("member")) return new Response("Members only", { status: 401 });
    }`,
  "app/café/menu/page.tsx": `
    async function order() { "use server"; return "SECRET"; }
    export default () => <form action={order}>SECRET</form>;`,
  "app/café/[dish]/page.tsx": `export default () => "SECRET";`,
  "app/open/page.tsx": `export default () => "Open";`,
  "public/café/prices.txt": "SECRET",
});

const [, actionId] = /\$ACTION_ID_([^"]+)/.exec(await app.text("/caf%C3%A9/menu", { headers: { cookie: "member=1" } }));
const KINDS = {
  document: { query: "" },
  navigation: { query: "?_rsc", headers: { [HINTS_HEADER]: "{}" } },
  prefetch: { query: "?_rsc", headers: { [HINTS_HEADER]: '{"prefetch":"full"}' } },
  action: {
    query: "",
    method: "POST",
    body: "[]",
    headers: { [ACTION_HEADER]: actionId, [HINTS_HEADER]: "{}", origin: app.origin },
  },
};

/** Follows redirects, which must stay on the app's origin. */
async function send(path: string, kind: keyof typeof KINDS, extra = {}) {
  const { query, headers, ...init } = KINDS[kind];
  let response = await rawRequest(app.origin, path + query, { ...init, headers: { ...headers, ...extra } });
  for (let hop = 0; response.location && hop < 4; hop++) {
    const next = new URL(response.location, app.origin);
    expect(next.origin).toBe(app.origin);
    response = await rawRequest(app.origin, next.pathname + next.search, {
      ...init,
      headers: { ...headers, ...extra },
    });
  }
  return response;
}

const escape = (letter: string) => [...Buffer.from(letter)].map((byte) => `%${byte.toString(16)}`).join("");
const letterOf = (letter: string) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.constant(encodeURIComponent(letter)) },
    { weight: 4, arbitrary: fc.constant(escape(letter)) },
    fc.constantFrom(encodeURIComponent(letter.toUpperCase()), encodeURIComponent(escape(letter))),
  );
const spelled = (name: string) => fc.tuple(...[...name].map(letterOf)).map((letters) => letters.join(""));
const slash = fc.constantFrom("/", "/", "/", "//", "/./", "/x/../", "/%2e/", "/x/%2E%2e/", "\\");
const spellings = fc
  .tuple(
    slash,
    spelled("café"),
    fc.oneof(slash, fc.constant("%2F")),
    fc.constantFrom("menu", "soup", "prices.txt").chain(spelled),
    fc.constantFrom("", "", "/", "//", "/.", ";a"),
  )
  .map((parts) => parts.join("").replace(/^\\/, "/\\"));

test.each(Object.keys(KINDS))("a member's %s reaches the guarded content", async (kind) => {
  expect((await send("/caf%C3%A9/menu", kind, { cookie: "member=1" })).text).toContain("SECRET");
});

test("however a guarded URL is spelled, a stranger never gets its content", async () => {
  let reached = 0;
  const holds = async (path: string, kind) => {
    if ((await send(path, kind, { cookie: "member=1" })).text.includes("SECRET")) reached++;
    const { status, text } = await send(path, kind);
    expect(text).not.toContain("SECRET");
    expect(status).toBeLessThan(500);
  };
  await fc.assert(fc.asyncProperty(spellings, fc.constantFrom(...Object.keys(KINDS)), holds), { numRuns: 200 });
  expect(reached, "spellings by which a member got the content").toBeGreaterThan(20);
});

test("posting a guarded page's action to another URL does not get round the proxy", async () => {
  const form = new FormData();
  form.set(`$ACTION_ID_${actionId}`, "");
  expect((await app.fetch("/open", { method: "POST", body: form })).status).toBe(401);
  expect((await send("/open", "action")).status).toBe(401);
  expect((await send("/open", "action", { cookie: "member=1" })).text).toContain("SECRET");
});

test("no request header skips or steers the proxy", async () => {
  const headers = {
    "x-middleware-subrequest": "proxy:proxy:proxy:proxy:proxy",
    "x-middleware-next": "1",
    "x-middleware-rewrite": "/caf%C3%A9/menu",
  };
  expect((await app.fetch("/caf%C3%A9/menu", { headers })).status).toBe(401);
  expect((await app.fetch("/other", { headers })).status).toBe(404);
});

test("a malformed URL or hints header is a 400", async () => {
  for (const path of ["/%", "/%E0%A4%A", "/a/%ff"]) expect((await rawRequest(app.origin, path)).status, path).toBe(400);
  for (const hints of ["{", "[]", JSON.stringify({ source: "x".repeat(12_500) })]) {
    expect((await app.fetch("/other?_rsc", { headers: { [HINTS_HEADER]: hints } })).status).toBe(400);
  }
});
