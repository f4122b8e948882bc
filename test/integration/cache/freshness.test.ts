import { expect, test } from "vitest";
import { openEntry } from "../../../worker/store/entry.ts";
import { ROOT_LAYOUT, writeApp } from "../../support/app.ts";
import { buildVersion, createFleet } from "../../support/fleet.ts";
import { serveUpstream } from "../../support/upstream.ts";

const upstream = await serveUpstream();
const build = await buildVersion(
  writeApp({
    ...ROOT_LAYOUT,
    "lib.ts": upstream.lib,
    "app/posts/[key]/page.tsx": `import { cookies } from "next/headers"; import { read } from "../../../lib";
      export const generateStaticParams = () => [{ key: "built" }];
      export default async ({ params }) => {
        const { key } = await params;
        const value = await read(key, { next: { tags: [key] } });
        if (value === "broken") throw new Error("broken");
        return <p>{value === "personal" ? (await cookies()).get("user")?.value : value}</p>;
      };`,
    "app/early/page.tsx": `import { read } from "../../lib"; export default () => read("early", { cache: "force-cache" });`,
    "app/late/page.tsx": `import { revalidateTag } from "next/cache"; import { after } from "next/server";
      export const dynamic = "force-dynamic"; export default () => after(() => revalidateTag("late", { expire: 0 }));`,
    "app/api/data/[key]/route.ts": `export async function GET(_, { params }) {
        const response = await fetch(new Request("${upstream.origin}/" + (await params).key, { cache: "force-cache" }));
        return Response.json([response.status, await response.text(), response.headers.get("set-cookie")]);
      }`,
    "app/api/expire/[when]/route.ts": `import { revalidateTag } from "next/cache"; import { after } from "next/server";
      export async function POST(request, { params }) {
        const [tag, { when }] = [await request.text(), await params];
        const expire = () => revalidateTag(tag, { expire: 0 });
        if (when === "now") expire();
        if (when === "softly") revalidateTag(tag, "max");
        if (when === "after") after(expire);
        if (when !== "streaming") return new Response("ok");
        return new Response(new ReadableStream({ async start(out) { await scheduler.wait(50); expire(); out.close(); } }));
      }`,
  }),
);
const fleet = createFleet();
let [here, there] = await fleet.deploy([build, build]);

async function visit(origin, key, headers = {}) {
  const response = await fetch(`${origin}/posts/${key}`, { headers });
  const value = /<p>(.*?)<\/p>/.exec(await response.text())?.[1];
  return { value, status: response.headers.get("cache-status"), code: response.status };
}
const valueAt = async (origin, key, headers?) => (await visit(origin, key, headers)).value;
const expire = (origin, key, when = "now") => fetch(`${origin}/api/expire/${when}`, { method: "POST", body: key });

async function storedAs(key) {
  const kv = await fleet.kv();
  for (const { name } of (await kv.list({ prefix: "entry:" })).keys) {
    const bytes = new Uint8Array(await kv.get(name, "arrayBuffer"));
    if ((await openEntry(bytes))?.key.endsWith(`/posts/${key}`)) return { name, bytes };
  }
}

/** Caches "old" in both isolates and in KV, and then changes it upstream. */
async function outdated(key) {
  upstream.values.set(key, "old");
  for (const origin of [here, there]) expect(await valueAt(origin, key)).toBe("old");
  await expect.poll(() => storedAs(key)).toBeDefined();
  upstream.values.set(key, "new");
}

test("a prerendered page is a hit that KV never held, and random queries mint no entry", async () => {
  for (const query of ["", "?a=1", "?b=2"]) {
    expect(await visit(here, `built${query}`)).toEqual({ value: "none", status: "selvage; hit", code: 200 });
  }
  const unknown = await fetch(`${here}/unknown`);
  expect([unknown.status, unknown.headers.get("cache-status")]).toEqual([404, "selvage; hit"]);
  expect(upstream.readsOf("built")).toBe(1);
  expect((await (await fleet.kv()).list({ prefix: "entry:" })).keys).toEqual([]);
});

test("many requests at two isolates render a missing page once", async () => {
  const release = upstream.hold("once");
  const visits = Array.from({ length: 20 }, (_, index) => visit(index % 2 ? here : there, "once"));
  await expect.poll(() => upstream.readsOf("once")).toBe(1);
  release();
  const statuses = (await Promise.all(visits)).map(({ status }) => status);
  expect(statuses.filter((status) => status.includes("stored"))).toEqual([
    "selvage; fwd=uri-miss; stored; detail=missing",
  ]);
  expect(upstream.readsOf("once")).toBe(1);
});

test.for(["now", "after", "streaming"])("an invalidation made %s reaches the other isolate", async (when) => {
  await outdated(when);
  await (await expire(here, when, when)).text();
  await expect.poll(() => valueAt(there, when)).toBe("new");
});

test("the visitor who invalidated reads their write at once at another isolate", async () => {
  await outdated("own");
  const cookie = (await expire(here, "own")).headers.get("set-cookie").split(";")[0];
  expect(await visit(there, "own", { cookie })).toMatchObject({
    value: "new",
    status: expect.stringContaining("invalidated"),
  });
});

test("a made-up epoch changes nothing", async () => {
  await outdated("forged");
  for (const epoch of ["999999999999999", "-1", "1e99"]) {
    expect(await visit(there, "forged", { cookie: `__selvage_epoch=${epoch}` })).toMatchObject({
      value: "old",
      code: 200,
    });
  }
});

test("a browser that holds the current render gets a 304, until the page is invalidated", async () => {
  await outdated("tagged");
  const headers = { "if-none-match": (await fetch(`${here}/posts/tagged`)).headers.get("etag") };
  expect((await visit(there, "tagged", headers)).code).toBe(304);
  await expire(here, "tagged");
  expect(await visit(here, "tagged", headers)).toMatchObject({ code: 200, value: "new" });
});

test("a page may invalidate in after()", async () => {
  await outdated("late");
  await (await fetch(`${here}/late`)).text();
  await expect.poll(() => valueAt(there, "late")).toBe("new");
});

test("data that the build cached is what a later request gets", async () => {
  upstream.values.set("early", "changed");
  expect((await (await fetch(`${here}/api/data/early`)).json())[1]).toBe("none");
});

test("an invalidation that races with a render defeats its entry", async () => {
  upstream.values.set("race", "old");
  const release = upstream.hold("race");
  const slow = valueAt(here, "race");
  await expect.poll(() => upstream.readsOf("race")).toBe(1);
  upstream.values.set("race", "new");
  await expire(here, "race");
  release();
  expect(await slow).toBe("old");
  expect(await valueAt(here, "race")).toBe("new");
});

test("a failed regeneration keeps the last good page where stale pages are allowed, and says so", async () => {
  await outdated("failing");
  upstream.values.set("failing", "broken");
  await expire(here, "failing", "softly");
  const stale = { value: "old", status: "selvage; hit; detail=stale-invalidated" };
  expect(await visit(here, "failing")).toMatchObject(stale);
  await expect.poll(() => fleet.logs.join()).toContain("Error: broken");
  expect(await visit(here, "failing")).toMatchObject(stale);
});

test("a page that was expired does not come back when its render fails", async () => {
  await outdated("deleted");
  upstream.values.set("deleted", "broken");
  await expire(here, "deleted");
  expect(await visit(here, "deleted")).toMatchObject({ value: undefined, code: 500 });
});

test("a page that turns out to read a cookie is rendered for each visitor, and not stored", async () => {
  upstream.values.set("mine", "personal");
  for (const user of ["ada", "bob"]) {
    expect(await visit(here, "mine", { cookie: `user=${user}` })).toMatchObject({
      value: user,
      status: "selvage; fwd=bypass; detail=dynamic",
    });
  }
  expect(await storedAs("mine")).toBeUndefined();
});

test("a cached fetch keeps neither a cookie nor a failure", async () => {
  const read = async () => (await fetch(`${here}/api/data/answer`)).json();
  upstream.values.set("answer", "missing");
  expect((await read())[0]).toBe(404);
  upstream.values.set("answer", "old");
  expect(await read()).toEqual([200, "old", null]);
  upstream.values.set("answer", "new");
  expect(await read()).toEqual([200, "old", null]);
});

test("entries and epochs survive a restart, and a damaged entry is a miss", async () => {
  for (const key of ["kept", "dropped", "damaged"]) await outdated(key);
  await expire(here, "dropped");
  const { name, bytes } = await storedAs("damaged");
  await (await fleet.kv()).put(name, bytes.slice(0, -9));

  [here, there] = await fleet.deploy([build, build], { vars: { SELVAGE_INVALIDATION_SECONDS: "0" } });
  expect(await visit(here, "kept")).toMatchObject({ value: "old", status: "selvage; hit" });
  expect(await valueAt(here, "dropped")).toBe("new");
  expect(await visit(here, "damaged")).toMatchObject({ code: 200, status: expect.stringContaining("uri-miss") });
});

test("with a bound of 0, every visitor sees an invalidation at once, also of a prerendered page", async () => {
  expect(await valueAt(there, "built")).toBe("none");
  upstream.values.set("built", "new");
  await expire(here, "built");
  expect(await valueAt(there, "built")).toBe("new");
});

test("without the ledger pages are rendered fresh, and an invalidation fails aloud", async () => {
  [here] = await fleet.deploy([build], { isLedgerLost: true });
  expect(await visit(here, "kept")).toMatchObject({ value: "new", status: "selvage; fwd=bypass; detail=no-ledger" });
  upstream.values.set("kept", "broken");
  expect(await visit(here, "kept")).toMatchObject({ value: "old", status: expect.stringContaining("render-failed") });
  expect((await expire(here, "kept")).status).toBe(500);
});
