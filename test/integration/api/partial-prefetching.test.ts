import { expect as see } from "@playwright/test";
import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { browserUntilEnd } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";
import { serveUpstream } from "../../support/upstream.ts";

const IMPORTS = `import { Suspense } from "react"; import Link from "next/link"; import { cookies } from "next/headers";
  import { navigation, prefetch as prefetchStage } from "next/cache"; import { read } from "../../../lib";`;
const upstream = await serveUpstream();
const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.js": "module.exports = { experimental: { dynamicIO: true } };",
  "lib.js": upstream.lib,
  "app/links/[depth]/page.jsx": `${IMPORTS} export const generateStaticParams = () => ["auto", "prefetch", "navigation"].map((depth) => ({ depth }));
    export default async function Page({ params }) { const { depth } = await params;
      return ["/room/1", "/room/2?q=x", "/room/3", "/room/hall", "/whole/1"].map((href) => <Link key={href} href={href} prefetch={depth}>{href}</Link>); }`,
  "app/room/hall/page.jsx": `export default () => <p>hall</p>;`,
  "app/room/[id]/page.jsx": `${IMPORTS} export const prefetch = "partial";
    async function user() { "use cache: private"; await read("session"); return (await cookies()).get("user")?.value; }
    async function name(id) { "use cache"; return "room " + id; }
    const parts = {
      user,
      url: async ({ params, searchParams }) => (await name((await params).id)) + (await searchParams).q,
      linked: async () => (await prefetchStage(), "linked"),
      deferred: async () => (await navigation(), "deferred"),
      live: () => read("live"),
    };
    export default (props) => Object.entries(parts).map(([key, Part]) => <p key={key}><Suspense fallback="-"><Part {...props} /></Suspense></p>);`,
  "app/whole/[id]/page.jsx": `${IMPORTS} const Live = () => read("whole"); export default () => <p><Suspense fallback="-"><Live /></Suspense></p>;`,
  "app/ask/ask.jsx": `"use client"; import { useState } from "react";
    export function Ask({ lookUp }) { const [answer, set] = useState("ask"); return <button type="button" onClick={() => lookUp(4).then(set)}>{answer}</button>; }`,
  "app/ask/stock.js": `"use cache"; import { cookies } from "next/headers";
    export async function stock(n) { return n + " left " + Math.random(); }
    export async function order() { "use server"; (await cookies()).set("ordered", "1"); }`,
  "app/ask/page.jsx": `import { Ask } from "./ask"; import { order, stock } from "./stock";
    async function square(n) { "use cache"; return "square " + n * n; }
    export default function Page() {
      const secret = ["hid", "den"].join("");
      const tell = async (n) => { "use cache"; return secret + n; };
      return <form action={order}><Ask lookUp={square} /><Ask lookUp={tell} /><Ask lookUp={stock} /><Ask lookUp={stock} /><input type="submit" /></form>;
    }`,
});
const open = await browserUntilEnd();

/** Lets a page's links prefetch, and then follows one while the server's answer is held back. */
async function follow(depth, href, user = "ann") {
  const prefetched = [];
  const { page, errors } = await open(`${app.origin}/links/${depth}`, async (tab) => {
    await tab.context().addCookies([{ name: "user", value: user, url: app.origin }]);
    tab.on(
      "request",
      (request) => request.headers()["next-router-prefetch"] && prefetched.push(new URL(request.url()).pathname),
    );
  });
  await expect.poll(() => prefetched.length, { timeout: 20_000 }).toBe(depth === "auto" ? 3 : 5);
  await page.waitForLoadState("networkidle");
  const network = Promise.withResolvers();
  await page.route(/_rsc/, (route) => network.promise.then(() => route.continue()));
  await page.getByText(href).click();
  return { shown: page.locator("p:visible"), page, errors, prefetched, release: network.resolve };
}

test("links to one route share a shell, which knows its visitor and no URL", async () => {
  const { shown, page, errors, prefetched, release } = await follow("auto", "/room/2");
  await see(shown).toHaveText(["ann", "-", "-", "-", "-"]);
  expect([prefetched.toSorted(), upstream.readsOf("live")]).toEqual([["/room/1", "/room/hall", "/whole/1"], 0]);
  release();
  await see(shown).toHaveText(["ann", "room 2x", "linked", "deferred", "none"]);
  expect([new URL(page.url()).pathname, errors]).toEqual(["/room/2", []]);
  await see((await follow("auto", "/room/3", "bob")).shown.first()).toHaveText("bob");
  await see((await follow("auto", "/room/hall")).shown).toHaveText("hall");
});

test("a link may ask for what depends on its URL, and for what waits for the navigation", async () => {
  const reads = upstream.readsOf("live");
  await see((await follow("prefetch", "/room/2")).shown).toHaveText(["ann", "room 2x", "linked", "-", "-"]);
  await see((await follow("navigation", "/room/2")).shown).toHaveText(["ann", "room 2x", "linked", "deferred", "-"]);
  expect(upstream.readsOf("live")).toBe(reads);
});

test("without partial prefetching, a full prefetch brings the whole page", async () => {
  await see((await follow("auto", "/whole/1")).shown).toHaveText("-");
  await see((await follow("prefetch", "/whole/1")).shown).toHaveText("none");
});

test("a client component can call a cached function that it was passed, and a cached file may hold an action", async () => {
  expect(await app.text("/ask")).not.toContain("hidden4");
  const { page, errors } = await open(`${app.origin}/ask`);
  const buttons = page.locator("button");
  for (const button of await buttons.all()) await button.click();
  await see(buttons).toHaveText(["square 16", "hidden4", /^4 left/, /^4 left/]);
  expect(await buttons.nth(2).textContent()).toBe(await buttons.nth(3).textContent());
  await page.locator("[type=submit]").click();
  await expect.poll(() => page.evaluate("document.cookie")).toBe("ordered=1");
  expect(errors).toEqual([]);
});
