import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  "app/layout.tsx": `import { Probe } from "./probe"; import Link from "next/link";
    export default ({ children }) => <html><body><Probe /><Link href="/to?a=1" prefetch={false}>go</Link>{children}</body></html>;`,
  "app/probe.tsx": `"use client"; import { useRouter } from "next/navigation"; import { useEffect } from "react";
    export function Probe() { const router = useRouter(); useEffect(() => { window.router = router; }, []); return null; }`,
  "app/page.tsx": "export default () => <h1>Home</h1>;",
  "app/to/page.tsx": `import { connection } from "next/server"; import { Own } from "./own";
    export default async () => { await connection(); return <><h1>Target</h1><Own bytes={new Uint8Array([255, 0, 200])} />{"filler ".repeat(300)}</>; };`,
  "app/to/own.tsx": `"use client"; export const Own = ({ bytes }) => <p>own chunk {bytes.join()}</p>;`,
  "app/links/page.tsx": `import Link from "next/link";
    export default () => Array.from({ length: 12 }, (_, n) => <Link key={n} href={"/?n=" + n}>{n}</Link>);`,
  "app/eager/page.tsx": `"use client"; import { useRouter } from "next/navigation"; import { useEffect } from "react";
    export default function Eager() { const router = useRouter(); useEffect(() => router.refresh(), []); return <h1>Eager</h1>; }`,
});
const browser = await launchBrowser();
atEnd(() => browser.close());

const isPayload = (url) => url.searchParams.has("_rsc");

async function open(path, prepare = (_page) => {}) {
  const page = await browser.newPage({ baseURL: app.origin });
  const loads = [];
  page.on("request", (request) => request.isNavigationRequest() && loads.push(request.url().slice(app.origin.length)));
  await prepare(page);
  await page.goto(path);
  await page.waitForFunction(() => window.router);
  return { page, loads };
}

const changing = (change) => async (route) => {
  const response = await route.fetch();
  await route.fulfill({ response, body: change(await response.body()) });
};
const replacing = (from, to) => changing((body) => Buffer.from(body.toString("latin1").replace(from, to), "latin1"));

test.each([
  ["is cut off in its head", changing((body) => body.subarray(0, 40))],
  ["is cut off in its Flight", changing((body) => body.subarray(0, body.length - 200))],
  ["lacks only its end", changing((body) => body.subarray(0, body.length - 5))],
  ["is foreign", changing(() => '0:{"foreign":true}\n')],
  ["is of another deployment", replacing(/(deploymentVersion":")./, "$1!")],
  ["lacks a segment that its head promised", replacing('"/to/_page":', '"/xx/_page":')],
  [
    "is an HTML page",
    (route) => route.fulfill({ contentType: "text/html", body: "<h1>Sign in to the hotel's network</h1>" }),
  ],
  ["is dropped", (route) => route.abort()],
])("a payload that %s ends in one full load of the target", async (_, handle) => {
  const { page, loads } = await open("/", (tab) => tab.route(isPayload, handle));
  await page.getByText("go").click();
  await expect.poll(() => loads).toEqual(["/", "/to?a=1"]);
  await expectInPage(page.getByText("own chunk 255,0,200")).toBeVisible();
});

test("a client file that cannot be loaded costs one full load", async () => {
  const { page, loads } = await open("/");
  await page.route("**/_next/static/*.js", (route) => route.abort(), { times: 1 });
  await page.getByText("go").click();
  await expect.poll(() => loads).toEqual(["/", "/to?a=1"]);
  await expectInPage(page.getByRole("heading")).toHaveText("Target");
});

test("a page that asks for a full load whenever it loads cannot loop", async () => {
  const errors = [];
  const page = await browser.newPage({ baseURL: app.origin });
  let loads = 0;
  page.on("request", (request) => request.isNavigationRequest() && loads++);
  page.on("console", (message) => errors.push(message.text()));
  await page.route(isPayload, replacing(/(deploymentVersion":")./, "$1!"));
  await page.goto("/eager", { waitUntil: "commit" });
  await expect.poll(() => errors.join(), { timeout: 20_000 }).toContain("again and again");
  expect(loads).toBe(3);
  await expectInPage(page.getByRole("heading")).toHaveText("Eager");
});

test.each([["a string"], [{ __selvage: { version: 1, view: { tree: 7 } } }]])(
  "going back to the history state %j is a full load",
  async (state) => {
    const { page, loads } = await open("/");
    await page.evaluate((value) => History.prototype.replaceState.call(history, value, ""), state);
    await page.getByText("go").click();
    await expectInPage(page.getByRole("heading")).toHaveText("Target");
    await page.evaluate(() => history.back());
    await expectInPage(page.getByRole("heading")).toHaveText("Home");
    expect(loads).toEqual(["/", "/"]);
  },
);

test("a javascript: URL is refused", async () => {
  const { page } = await open("/");
  await expect(page.evaluate(() => window.router.push("javascript:window.ran=1"))).rejects.toThrow("refuses");
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
});

test("prefetches run four at a time, and a wrong reply is not asked for again", async () => {
  const held = [];
  const { page } = await open("/links", (tab) => tab.route(isPayload, (route) => held.push(route)));
  for (const count of [4, 8, 12]) {
    await expect.poll(() => held.length).toBe(count);
    for (const route of held.slice(-4)) await route.fulfill({ status: 500, body: "wrong" });
  }
  for (const link of await page.getByRole("link").all()) await link.hover();
  await page.getByText("go").click();
  await expect.poll(() => held.at(-1).request().url()).toContain("/to?a=1");
  expect(held).toHaveLength(13);
});

test("the debug switch logs each decision with its reason", async () => {
  const { page } = await open("/");
  const lines = [];
  page.on("console", (message) => message.type() === "info" && lines.push(message.text()));
  await page.evaluate(() => localStorage.setItem("selvage:debug", "1"));
  await page.getByText("go").click();
  await expect.poll(() => lines).toEqual(["selvage: fetch (new-url) /to?a=1", "selvage: commit (page) /to?a=1"]);
});

test("the first page loads at most 88 kB of JavaScript, gzipped", async () => {
  const scripts = new Set();
  await open("/", (tab) =>
    tab.on("request", (request) => request.resourceType() === "script" && scripts.add(new URL(request.url()).pathname)),
  );
  const sizes = [...scripts].map((path) => gzipSync(readFileSync(join(app.root, ".selvage/assets", path))).length);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  expect(total).toBeGreaterThan(50_000);
  expect(total).toBeLessThanOrEqual(88_000);
});
