import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, exec, type Files, ROOT_LAYOUT, selvage, temporaryFolder, writeApp } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveInDevelopment } from "../../support/dev-server.ts";
import { serveBuilt } from "../../support/server.ts";

const browser = await launchBrowser();
atEnd(() => browser.close());
const see = expectInPage.configure({ timeout: 60_000 });

const react18 = temporaryFolder();
const packages = ["react@18.2.0", "react-dom@18.2.0"];
await exec(react18, "npm", ["install", "--prefix=.", "--prefer-offline", "--no-audit", ...packages]);

/** A package in CommonJS, which would fail on any React but the one that renders it. */
const COUNTER: Files = {
  "node_modules/counter/package.json": `{ "name": "counter" }`,
  "node_modules/counter/index.js": `"use client"; const React = require("react");
    exports.Counter = function Counter() {
      const [text, setText] = React.useState("server");
      React.useEffect(() => setText("browser"), []);
      return React.createElement("output", null, text + " " + React.version);
    };`,
};

async function appOnReact18(files: Files) {
  const root = writeApp({ ...COUNTER, ...files });
  cpSync(join(react18, "node_modules"), join(root, "node_modules"), { recursive: true });
  await selvage(root, ["init"]);
  const { code, output } = await selvage(root, ["build"]);
  expect(code, output).toBe(0);
  return { root, output };
}

async function open(root: string, mode: string) {
  const { origin } = await (mode === "built" ? serveBuilt(root) : serveInDevelopment(root));
  const page = await browser.newPage({ baseURL: origin });
  const errors: string[] = [];
  page.on("pageerror", ({ message }) => errors.push(message));
  page.on("console", (message) => message.text().startsWith("Warning:") && errors.push(message.text()));
  await page.goto("/", { timeout: 0 });
  return { page, errors, html: await (await fetch(origin)).text() };
}

const both = await appOnReact18({
  ...ROOT_LAYOUT,
  "node_modules/react-server-dom-webpack/package.json": `{ "version": "19.3.0" }`,
  "node_modules/react-server-dom-webpack/server.node.js": `throw new Error("This version has a flaw.");`,
  "app/page.tsx": `import { version, ViewTransition } from "react"; import { Counter } from "counter";
    export default () => <ViewTransition><h1>{version}</h1><Counter /></ViewTransition>;`,
  "pages/old.tsx": `import { Counter } from "counter"; export default () => <Counter />;`,
});

test.each(["built", "dev"])("app/ runs on our React, whatever the app installed: %s", async (mode) => {
  const { page, errors } = await open(both.root, mode);
  await see(page.locator("h1")).toHaveText("19.3.1");
  await see(page.locator("output")).toHaveText("browser 19.3.1");
  await page.goto("/old");
  await see(page.locator("output")).toHaveText("browser 19.3.1");
  expect(errors).toEqual([]);
});

test("no bundle holds a second React, and the build says that pages/ left its own", () => {
  const files = readdirSync(join(both.root, ".selvage"), { recursive: true, encoding: "utf8" });
  const scripts = files.filter((name) => /^(worker|assets).*\.js$/.test(name));
  const code = scripts.map((name) => readFileSync(join(both.root, ".selvage", name), "utf8")).join();
  expect(["19.3.1", "18.2.0", "has a flaw"].map((text) => code.includes(text))).toEqual([true, false, false]);
  expect(both.output).toContain("pages/ runs on React 19.3.1, not on the installed 18.2.0");
});

const pagesOnly = await appOnReact18({
  "public/dot.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>`,
  "pages/index.tsx": `import { useEffect, useRef, useState } from "react"; import { Counter } from "counter";
    import Form from "next/form"; import Head from "next/head"; import Image from "next/image";
    import Link from "next/link"; import Script from "next/script"; import { usePathname } from "next/navigation";
    export default function Home() {
      const [link, image, form] = [useRef(), useRef(), useRef()];
      const [tags, setTags] = useState("");
      useEffect(() => setTags([link, image, form].map((ref) => ref.current.tagName).join()), []);
      return <main><Head><title>Eighteen</title></Head><Counter /><p>{usePathname()} {tags}</p>
        <Link ref={link} href="/next">Next</Link><Link href="/next" legacyBehavior><a>Legacy</a></Link>
        <Image ref={image} src="/dot.svg" alt="" width={1} height={1} preload fetchPriority="high" /><Form ref={form} action="/next" />
        <Script id="mark">{"document.body.id = 'marked'"}</Script><style jsx>{"p { color: rgb(1, 2, 3) }"}</style></main>;
    }`,
  "pages/next.tsx": `import dynamic from "next/dynamic"; import { useRouter } from "next/router";
    const Lazy = dynamic(() => import("counter").then((it) => it.Counter), { ssr: false });
    export const getServerSideProps = () => ({ props: {} });
    export default function Next() { return <h1>{useRouter().pathname} <Lazy /></h1>; }`,
});

test.each(["built", "dev"])("an app of pages/ alone keeps its React 18: %s", async (mode) => {
  const { page, errors, html } = await open(pagesOnly.root, mode);
  expect(html).toContain("<output>server 18.2.0</output>");
  expect(html).toMatch(/<link rel="preload" href="\/dot.svg"[^]*<\/head>/);
  await see(page.locator("output")).toHaveText("browser 18.2.0");
  await see(page.locator("#marked p")).toHaveText("/ A,IMG,FORM");
  await see(page.locator("main p")).toHaveCSS("color", "rgb(1, 2, 3)");
  await see(page).toHaveTitle("Eighteen");
  await page.getByText("Next").click();
  await see(page.locator("body#marked h1")).toHaveText("/next browser 18.2.0");
  expect(errors).toEqual([]);
});
