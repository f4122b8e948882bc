import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect as expectPage } from "@playwright/test";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { atEnd, buildApp, ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveBuilt } from "../../support/server.ts";
import { serveUpstream } from "../../support/upstream.ts";

const CONFIG = { "next.config.js": "module.exports = { cacheComponents: true };" };
const IMPORTS = `import { Suspense } from "react"; import { cookies } from "next/headers"; import Link from "next/link";
  import { cacheLife, cacheTag } from "next/cache"; import { env } from "cloudflare:workers"; import { notFound } from "next/navigation";`;
const upstream = await serveUpstream();
const root = writeApp({
  ...CONFIG,
  "lib.ts": upstream.lib,
  "jsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }`,
  "widgets.tsx": `"use client"; import { use, useEffect } from "react"; import { io } from "next/cache";
    import { useParams, usePathname, useRouter, useSearchParams } from "next/navigation";
    export const Where = () => <p id="where">{usePathname() + " " + useParams().id}</p>;
    export const Query = () => <p id="query">{useSearchParams().get("q")}</p>;
    export const Timed = () => (use(io()), <p id="time">{Date.now()}</p>);
    export const Used = ({ promise }) => <p id="used">{use(promise).id}</p>;
    export const Fields = ({ name }) => <><input aria-label={name} /><input aria-label={name + "-fresh"} key={useRouter().bfcacheId} /></>;
    export const Hydrated = () => useEffect(() => void (document.body.dataset.hydrated = "yes"), []);`,
  "app/layout.tsx": `${IMPORTS} import { Hydrated } from "@/widgets"; export const metadata = { title: "Site" };
    export default ({ children }) => <html><body><Hydrated />
      {["a", "b", "c", "d"].map((name) => <Link key={name} href={"/tabs/" + name}>{"to " + name}</Link>)}
      <Link href="/open/7">to seven</Link>{children}</body></html>;`,
  "app/tabs/[name]/page.tsx": `import { Fields } from "@/widgets";
    export const generateStaticParams = () => ["a", "b", "c", "d"].map((name) => ({ name }));
    export default async ({ params }) => <Fields name={(await params).name} />;`,
  "app/crowd/[id]/page.tsx": `${IMPORTS} import { read } from "@/lib";
    export const generateStaticParams = () => [{ id: "built" }];
    async function shared(id) { "use cache"; cacheTag(id); return read("shared-" + id); }
    async function secret() { "use cache: private"; return (await cookies()).get("user")?.value; }
    async function Mine() { const user = await secret(); await read("hole"); return <p id="mine">{user}</p>; }
    export default async ({ params }) => <><p id="shared">{await shared((await params).id)}</p><Suspense fallback="waiting"><Mine /></Suspense></>;`,
  "app/open/[id]/page.tsx": `${IMPORTS} import { read } from "@/lib"; import { Used, Where } from "@/widgets";
    async function Item({ params }) { const { id } = await params; return <p id="item">{id + " " + (await read("item"))}</p>; }
    export default ({ params }) => <><h1>Shell</h1><Suspense><Where /></Suspense><Suspense><Used promise={params} /></Suspense>
      <Suspense fallback={<p id="waiting">waiting</p>}><Item params={params} /></Suspense></>;`,
  "app/client/[id]/loading.tsx": `export default () => "loading";`,
  "app/client/[id]/page.tsx": `"use client"; import { use } from "react"; export default ({ params }) => <p id="item">{use(params).id}</p>;`,
  "app/query/page.tsx": `${IMPORTS} import { Query } from "@/widgets"; export default () => <Suspense><Query /></Suspense>;`,
  "app/time/page.tsx": `${IMPORTS} import { Timed } from "@/widgets"; export default () => <Suspense><Timed /></Suspense>;`,
  "app/bound/page.tsx": `${IMPORTS} const kv = env.NOTES;
    async function Live() { return <p id="live">{await kv.get("note")}</p>; }
    async function Kept() { "use cache"; return <p id="kept">{await kv.get("note")}</p>; }
    export default () => <><Kept /><Suspense><Live /></Suspense></>;`,
  "app/gone/[id]/page.tsx": `${IMPORTS} export const generateStaticParams = () => [{ id: "here" }];
    async function find(id) { "use cache"; return id === "here" ? id : notFound(); }
    export default async ({ params }) => find((await params).id);`,
  "app/blocking/page.tsx": `${IMPORTS} export const instant = false;
    export default async () => <p id="mine">{(await cookies()).get("user")?.value}</p>;`,
  "app/api/random/route.ts": `export const GET = () => Response.json(Math.random());`,
  "app/api/fixed/route.ts": `export const GET = () => Response.json("fixed");`,
  "app/sitemap.ts": `export default () => [{ url: "https://example.com/" }];`,
});
await selvage(root, ["init"]);
const config = parse(readFileSync(join(root, "wrangler.jsonc"), "utf8"));
config.kv_namespaces.push({ binding: "NOTES" });
writeFileSync(join(root, "wrangler.jsonc"), JSON.stringify(config));
const built = await selvage(root, ["build"], { WRANGLER_COMMAND: "dev" });
if (built.code !== 0) throw new Error(built.output);
const app = await serveBuilt(root);
const env = await app.harness.getWorker().getEnv();
const browser = await launchBrowser();
atEnd(() => browser.close());

const textIn = (html, id) => new RegExp(`id="${id}">([^<]*)<`).exec(html)?.[1];
const as = (user) => ({ headers: { cookie: `user=${user}`, "accept-encoding": "identity" } });

async function open(path) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  await page.goto(app.origin + path);
  await expectPage(page.locator("body")).toHaveAttribute("data-hydrated", "yes");
  return { page, errors };
}

test("of 200 overlapping requests at a cold partial page, those that stay get their own data", async () => {
  const [releaseShell, releaseHoles] = [upstream.hold("shared-cold"), upstream.hold("hole")];
  const visits = Array.from({ length: 200 }, (_, index) => {
    const leaving = new AbortController();
    const html = app.text("/crowd/cold", { ...as(`visitor${index}`), signal: leaving.signal }).catch(() => "left");
    return { index, leaving, html };
  });
  await expect.poll(() => upstream.readsOf("shared-cold")).toBe(1);
  // Half of those who leave do so while the shell is made, the first visitor among them, and half during their holes.
  for (const { index, leaving } of visits) if (index % 6 === 0) leaving.abort();
  releaseShell();
  await expect.poll(() => upstream.readsOf("hole")).toBeGreaterThan(150);
  for (const { index, leaving } of visits) if (index % 6 === 3) leaving.abort();
  releaseHoles();

  for (const { index, html } of visits.filter(({ index }) => index % 3 !== 0)) {
    expect(new Set((await html).match(/visitor\d+/g))).toEqual(new Set([`visitor${index}`]));
    expect([textIn(await html, "shared"), textIn(await html, "mine")]).toEqual(["none", `visitor${index}`]);
  }
  expect(upstream.readsOf("shared-cold")).toBe(1);
  expect(textIn(await app.text("/crowd/cold", as("last")), "mine")).toBe("last");
});

test("no private value is in KV", async () => {
  const names = async () => (await env.SELVAGE_CACHE.list({ prefix: "entry:" })).keys.map(({ name }) => name);
  await expect.poll(async () => (await names()).length).toBe(2);
  for (const name of await names()) expect(await env.SELVAGE_CACHE.get(name)).not.toMatch(/visitor\d/);
});

test("one shell serves every param, and what depends on the URL is left to each request", async () => {
  for (const id of ["1", "2"]) {
    const response = await app.fetch(`/open/${id}`);
    const html = await response.text();
    expect(response.headers.get("cache-status")).toBe("selvage; hit");
    expect(["where", "used", "item"].map((name) => textIn(html, name))).toEqual([
      `/open/${id} ${id}`,
      id,
      `${id} none`,
    ]);
    expect(textIn(await app.text(`/client/${id}`), "item")).toBe(id);
    expect(textIn(await app.text(`/query?q=${id}`), "query")).toBe(id);
  }
  const { page, errors } = await open("/open/3");
  await expectPage(page.locator("#item")).toHaveText("3 none");
  await expectPage(page).toHaveTitle("Site");
  expect([errors, app.logs()]).toEqual([[], expect.not.stringContaining("resum")]);
});

test("io() keeps a client component out of the shell", async () => {
  const before = Date.now();
  expect(Number(textIn(await app.text("/time"), "time"))).toBeGreaterThanOrEqual(before);
});

test("a crawler gets the whole page with its metadata in the head", async () => {
  expect(await app.text("/open/1", { headers: { "user-agent": "Twitterbot" } })).toMatch(
    /<title>Site<\/title>.*<\/head>/,
  );
});

test("a prefetch brings the shell for open params, runs no hole, and a shell that was left is not kept", async () => {
  const reads = upstream.readsOf("item");
  const { page, errors } = await open("/tabs/a");
  await page.waitForLoadState("networkidle");
  expect(upstream.readsOf("item")).toBe(reads);

  const network = Promise.withResolvers<void>();
  await page.route("**/open/7*", (route) => network.promise.then(() => route.continue()));
  await page.getByText("to seven").click();
  await expectPage(page.locator("#waiting")).toBeVisible();
  await page.getByText("to b").click();
  await expectPage(page.getByLabel("b", { exact: true })).toBeVisible();
  network.resolve();
  await page.goBack();
  await expectPage(page.locator("#item")).toHaveText("7 none");
  expect(errors).toEqual([]);
});

test("the last three routes keep their state, and bfcacheId resets on a link but not on going back", async () => {
  const { page } = await open("/tabs/a");
  const field = (name) => page.getByLabel(name, { exact: true });
  async function follow(name) {
    await page.getByText(`to ${name}`).click();
    await expectPage(field(name)).toBeVisible();
  }
  for (const name of ["a", "a-fresh"]) await field(name).fill("typed");
  await follow("b");
  await page.goBack();
  await expectPage(field("a-fresh")).toBeVisible();
  await expectPage(field("a-fresh")).toHaveValue("typed");
  for (const name of ["b", "c", "a"]) await follow(name);
  expect([await field("a").inputValue(), await field("a-fresh").inputValue()]).toEqual(["typed", ""]);
  for (const name of ["b", "c", "d", "a"]) await follow(name);
  expect([await field("a").inputValue(), await page.locator("input").count()]).toEqual(["", 6]);
});

test("a binding is read for each request, unless it is read under the directive", async () => {
  for (const note of ["first", "second"]) {
    await env.NOTES.put("note", note);
    const html = await app.text("/bound");
    expect([textIn(html, "kept"), textIn(html, "live")]).toEqual(["first", note]);
  }
});

test("notFound() in a cached function gives its status, and a page may opt out of having a shell", async () => {
  expect([(await app.fetch("/gone/here")).status, (await app.fetch("/gone/other")).status]).toEqual([200, 404]);
  expect(textIn(await app.text("/blocking", as("ada")), "mine")).toBe("ada");
});

test("a handler is prerendered unless it does something that differs each time", () => {
  const table = built.output.replace(/ +/g, " ");
  for (const row of ["/api/fixed static", "/sitemap.xml static", "/api/random dynamic uses Math.random()"])
    expect(table).toContain(row);
});

test.for([
  [
    `async function f() { "use cache"; return (await cookies()).size; } export default () => f();`,
    /cookies\(\) was used inside "use cache".*pass the value in.\n +at app\/page.tsx/,
  ],
  [`export default async () => (await scheduler.wait(20), 1);`, /\/ waits for uncached data outside <Suspense>.*Wrap/],
  [`export default async () => (await cookies()).size;`, /\/ waits for cookies\(\) outside <Suspense>/],
  [
    `class User { email = "a" } async function f(user) { "use cache"; return user.email; } export default () => f(new User());`,
    /the cached function f looks into an argument that cannot be serialised.*Pass plain data/,
  ],
  [
    `export default async function Page() { "use cache"; cacheLife("weekly"); return 1; }`,
    /there is no profile "weekly".*add it to cacheLife/,
  ],
  [
    `export const revalidate = 60; export default () => 1;`,
    /`revalidate` cannot be exported when cacheComponents is on. Use "use cache"/,
  ],
  [`export default function Page() { "use cache"; return 1; }`, /must be async/],
])("bad input fails the build with the file and the fix (%#)", async ([source, message]) => {
  const { code, output } = await buildApp({ ...ROOT_LAYOUT, ...CONFIG, "app/page.tsx": IMPORTS + source });
  expect(output).toMatch(message);
  expect([code, output]).toEqual([1, expect.stringContaining("Error: app/page.tsx: ")]);
});

test("an app without the mode ships none of its code, and cannot use the directive", async () => {
  const plain = await buildApp({
    ...ROOT_LAYOUT,
    "app/page.tsx": `import { unstable_noStore } from "next/cache"; export default () => unstable_noStore();`,
  });
  const output = join(plain.root, ".selvage");
  const maps = readdirSync(output, { recursive: true }).filter((name) => name.endsWith(".js.map"));
  const sources = maps.flatMap((name) => JSON.parse(readFileSync(join(output, name), "utf8")).sources);
  expect(sources.join()).toContain("app-router/serve-page.ts");
  expect(
    sources.filter((path) =>
      /\/(shells|directive)\/|passes|shell-entry|binding-holes|prerender-handler|cache-components|html\/shell|tree\/recent/.test(
        path,
      ),
    ),
  ).toEqual([]);

  const refused = await buildApp({ ...ROOT_LAYOUT, "app/page.tsx": `"use cache"; export default async () => 1;` });
  expect(refused.output).toContain('app/page.tsx: "use cache" needs Cache Components.');
});
