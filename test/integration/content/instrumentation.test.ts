import { expect, test } from "vitest";
import { atEnd, ROOT_LAYOUT } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp } from "../../support/server.ts";

const onServer = (name: string) => `export function register() { (globalThis.order ??= []).push("${name}"); }
  export function onRequestError() { console.log("${name} heard"); throw new Error("broken hook"); }`;
const inBrowser = (name: string) => `(window.order ??= []).push("${name}");
  export const onRouterTransitionStart = (url) => window.order.push("${name} " + url);`;

const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.js": `module.exports = {
    instrumentationInject: ["tracer", "./hooks/server.js"],
    instrumentationClientInject: ["./hooks/browser.js"],
  };`,
  "node_modules/tracer/package.json": `{ "name": "tracer", "type": "module", "main": "index.js" }`,
  "node_modules/tracer/index.js": onServer("package"),
  "hooks/server.js": onServer("injected"),
  "instrumentation.js": onServer("own"),
  "hooks/browser.js": inBrowser("injected"),
  "instrumentation-client.js": inBrowser("own"),
  "app/route.js": `export const GET = () => Response.json(globalThis.order); export const POST = () => null.fail;`,
  "app/from/page.js": `"use client"; import { useEffect } from "react"; import { useRouter } from "next/navigation";
    export default function Page() { const { push } = useRouter(); useEffect(() => push("/to"), [push]); return null; }`,
  "app/to/page.js": `export default () => "Arrived";`,
});

test("injected server modules register before the app's, and each hears of an error though another fails", async () => {
  expect(JSON.parse(await app.text("/"))).toEqual(["package", "injected", "own"]);
  await app.fetch("/", { method: "POST" });
  for (const name of ["package", "injected", "own"]) await expect.poll(app.logs).toContain(`${name} heard`);
});

test("injected browser modules run, and hear of a navigation, before the app's", async () => {
  const browser = await launchBrowser();
  atEnd(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${app.origin}/from`);
  await page.getByText("Arrived").waitFor();
  expect(await page.evaluate("window.order")).toEqual(["injected", "own", "injected /to", "own /to"]);
});
