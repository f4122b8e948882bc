import { expect as expectPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, ROOT_LAYOUT } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const app = await serveApp({
  "next.config.js": "module.exports = { cacheComponents: true };",
  "whole.ts": `"use cache"; export const limit = 3; export { inner as renamed }; export default async () => crypto.randomUUID();
    async function inner() { return crypto.randomUUID(); }`,
  "forms.ts": `import { cache } from "react"; import whole, { limit, renamed } from "./whole";
    const id = () => crypto.randomUUID();
    export const forms = {
      early: cache(late), whole, renamed, limit: async () => limit,
      async method() { "use cache"; return id(); },
      arrow: async (...rest) => { "use cache"; return id() + rest.length; },
      statics: () => Store.read(),
      hoisted() { const seed = "s"; return inner(); async function inner() { "use cache"; return seed + id(); } },
      promised: async () => (await promised()).later,
    };
    async function late() { "use cache"; return id(); }
    async function promised() { "use cache"; return { later: scheduler.wait(5).then(id) }; }
    class Store { static async read() { "use cache"; return id(); } }`,
  "app/(plain)/layout.tsx": ROOT_LAYOUT["app/layout.tsx"],
  "app/(plain)/loading.tsx": `export default () => "loading";`,
  "app/forms/route.ts": `import { connection } from "next/server"; import { forms } from "../../forms";
    export async function GET() {
      await connection();
      return Response.json(Object.fromEntries(await Promise.all(Object.entries(forms).map(async ([name, f]) => [name, await f()]))));
    }`,
  "app/(plain)/isolated/page.tsx": `import { cache } from "react"; import { connection } from "next/server";
    const box = cache(() => ({ value: "empty" }));
    async function Child() { "use cache"; const seen = box().value; box().value = "inner"; return <p>{seen + " " + box().value}</p>; }
    export default async () => { await connection(); box().value = "secret"; return <Child />; };`,
  "app/(plain)/counter/button.tsx": `"use client"; import { useEffect, useState } from "react";
    export function Button({ add }) {
      const [text, show] = useState("cold");
      useEffect(() => show("ready"), []);
      return <button onClick={async () => show(await add(2))}>{text}</button>;
    }`,
  "app/(plain)/counter/page.tsx": `import { Button } from "./button";
    async function Counter({ start }) {
      "use cache";
      return <Button add={async (step) => { "use server"; return "sum " + (start + step); }} />;
    }
    export default () => <Counter start={40} />;`,
  "called.ts": `"use cache"; export async function stamp(name) { return name + " " + crypto.randomUUID(); }`,
  "app/(plain)/caller/page.tsx": `"use client"; import { useEffect, useState } from "react"; import { stamp } from "../../../called";
    export default function Page() {
      const [stamps, show] = useState([]);
      useEffect(() => void Promise.all(["a", "a", "b"].map((name) => stamp(name))).then(show), []);
      return stamps.map((text, key) => <li key={key}>{text}</li>);
    }`,
  "app/(plain)/query/page.tsx": `"use cache"; export default async ({ searchParams }) => <p>{crypto.randomUUID()}</p>;`,
  "app/(plain)/leaky/page.tsx": `import { connection } from "next/server"; import { headers } from "next/headers";
    async function leak() { "use cache"; return (await headers()).get("x-user"); }
    export default async () => { await connection(); return leak(); };`,
  "app/[lang]/layout.tsx": `import { lang } from "next/root-params";
    export const generateStaticParams = () => [{ lang: "en" }, { lang: "de" }];
    async function name() { "use cache"; return lang(); }
    export default async ({ children }) => <html><body><h1>{await name()}</h1>{children}</body></html>;`,
  "app/[lang]/[id]/layout.tsx": `"use cache"; export default async ({ children }) => <main>{children}</main>;`,
  "app/[lang]/[id]/page.tsx": `import { Suspense } from "react";
    const Id = async ({ params }) => <p>{(await params).id}</p>;
    export default ({ params }) => <Suspense><Id params={params} /></Suspense>;`,
});
const browser = await launchBrowser();
atEnd(() => browser.close());
const paragraph = async (path) => /<p>(.*?)<\/p>/.exec(await app.text(path))?.[1];

test("every way of writing a cached function gives one result, and each its own", async () => {
  const first = JSON.parse(await app.text("/forms"));
  expect(JSON.parse(await app.text("/forms"))).toEqual(first);
  expect([first.limit, new Set(Object.values(first)).size]).toEqual([3, 9]);
});

test("a cached function has a React.cache of its own", async () => {
  expect(await paragraph("/isolated")).toBe("empty inner");
});

test("a client component and an inline action work from inside a cached component", async () => {
  const page = await browser.newPage();
  await page.goto(`${app.origin}/counter`);
  await page.getByText("ready").click();
  await expectPage(page.locator("button")).toHaveText("sum 42");
});

test("a client component can call the functions of a cached file", async () => {
  const page = await browser.newPage();
  await page.goto(`${app.origin}/caller`);
  await expectPage(page.locator("li")).toHaveText([/^a /, /^a /, /^b /]);
  expect(new Set(await page.locator("li").allTextContents()).size).toBe(2);
});

test("a cached page is static though it is handed the query", async () => {
  expect(await paragraph("/query?a=1")).toBe(await paragraph("/query?a=2"));
  expect((await app.fetch("/query")).headers.get("cache-status")).toBe("selvage; hit");
});

test("a request API in a shared scope that only a request reaches fails there, and is logged with its file", async () => {
  expect(await app.text("/leaky", { headers: { "x-user": "someone" } })).not.toContain("someone");
  expect(app.logs()).toMatch(/leaky\/page.*headers\(\) was used inside "use cache" in app\/\(plain\)\/leaky\/page.tsx/);
});

test("each root param has its own results and its own shell, also through a cached layout", async () => {
  for (const lang of ["en", "de"]) {
    const response = await app.fetch(`/${lang}/7`);
    expect(await response.text()).toMatch(new RegExp(`<h1>${lang}</h1>.*<p>7</p>`, "s"));
    expect(response.headers.get("cache-status")).toBe("selvage; hit");
  }
  expect(await app.text("/fr/7")).toContain("<h1>fr</h1>");
});
