import { expect, test } from "vitest";
import { HINTS_HEADER } from "../../../protocol/http.ts";
import { atEnd, buildApp } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveApp, serveBuilt } from "../../support/server.ts";

const HOSTILE = "</script><script>document.title = 'run'</script><!--$&";
const FILES = {
  "next.config.js": `module.exports = { basePath: "/shop", rewrites: () => [{ source: "/alias", destination: "/resolved?added=1" }] };`,
  "proxy.ts": `export const config = { matcher: "/members" };
    export default (request) => (request.cookies.has("member") ? undefined : new Response("No", { status: 401 }));`,
  "lib/data.ts": `import { unstable_cache } from "next/cache"; export const cached = () => unstable_cache(async () => 1); export const word = "shared";`,
  "pages/members.tsx": `import { word } from "../lib/data"; export const getStaticProps = () => ({ props: { text: "SECRET", word } }); export default ({ text }) => text;`,
  "pages/index.tsx": `import Head from "next/head"; import Link from "next/link"; import Router from "next/router"; import Script from "next/script"; import { useEffect } from "react";
    export const getStaticProps = () => ({ props: { text: ${JSON.stringify(HOSTILE)} } });
    export default function Home({ text }) {
      useEffect(() => void (window.Router = Router), []);
      return <><Head><title>{text}</title></Head><p>{text}</p><Link href="/broken">Broken</Link><Script id="late">{"window.late = 1"}</Script></>;
    }`,
  "pages/_document.tsx": `import { Head, Html, Main, NextScript } from "next/document"; import Script from "next/script";
    export default () => <Html><Head /><body><Main /><NextScript /><Script id="early" strategy="beforeInteractive">{"window.early = 1"}</Script></body></Html>;`,
  "pages/_app.tsx": `export { default } from "next/app"; export const reportWebVitals = ({ name }) => (window[name] = true);`,
  "pages/broken.tsx": `export default function Broken() { if (typeof window !== "undefined") throw new Error("in the browser"); return null; }`,
  "pages/feed.xml.tsx": `export function getServerSideProps({ res }) { res.setHeader("content-type", "text/xml"); res.write("<feed/>"); res.end(); return { props: {} }; } export default () => null;`,
  "pages/resolved.tsx": `export const getServerSideProps = ({ resolvedUrl, query }) => ({ props: { text: resolvedUrl + " " + query.added } }); export default ({ text }) => <p>{text}</p>;`,
  "pages/closed/[id].tsx": `export const getStaticPaths = () => ({ paths: [], fallback: false }); export const getStaticProps = () => ({ props: {} }); export default () => null;`,
  "pages/throws.tsx": `export function getServerSideProps() { throw new Error("confidential"); } export default () => null;`,
  "pages/api/late.ts": `export default (req, res) => void setTimeout(() => res.status(202).send("Late"), 5);`,
  "pages/api/piped.ts": `export const config = { api: { bodyParser: false } }; export default (req, res) => void req.pipe(res);`,
};
const app = await serveApp(FILES);
const browser = await launchBrowser();
atEnd(() => browser.close());

async function openHome() {
  const page = await browser.newPage();
  await page.goto(`${app.origin}/shop`);
  await page.waitForFunction("window.Router");
  return page;
}

test("props that hold markup stay text, and scripts run from the page and from the document", async () => {
  const page = await openHome();
  expect([await page.title(), await page.textContent("p")]).toEqual([HOSTILE, HOSTILE]);
  await page.waitForFunction("window.early && window.late");
});

test("reportWebVitals in _app hears of the time to first byte", async () => {
  const page = await openHome();
  await expect.poll(() => page.evaluate("window.TTFB")).toBe(true);
});

test("the proxy guards a page's data as it guards the page", async () => {
  for (const hints of ['{"pages":true}', '{"pages":true,"prefetch":"auto"}']) {
    const headers = { [HINTS_HEADER]: hints };
    expect((await app.fetch("/shop/members?_rsc", { headers })).status).toBe(401);
    expect(await app.text("/shop/members?_rsc", { headers: { ...headers, cookie: "member=1" } })).toContain("SECRET");
  }
});

test("getServerSideProps can answer by itself, and a prefetch does not run it", async () => {
  const feed = await app.fetch("/shop/feed.xml");
  expect([feed.headers.get("content-type"), await feed.text()]).toEqual(["text/xml", "<feed/>"]);
  expect(
    (await app.fetch("/shop/throws?_rsc", { headers: { [HINTS_HEADER]: '{"pages":true,"prefetch":"auto"}' } })).status,
  ).toBe(200);
});

test("resolvedUrl has the path after a rewrite, and the visitor's own query", async () => {
  expect(await app.text("/shop/alias?own=2")).toContain("<p>/resolved?own=2 1</p>");
});

test("without pages of its own for them, an app has a 404 and a 500 that hides the error", async () => {
  for (const [path, status, text] of [
    ["/absent", 404, "could not be found"],
    ["/_error", 404, "could not be found"],
    ["/throws", 500, "Internal Server Error"],
  ]) {
    const response = await app.fetch(`/shop${path}`);
    const html = await response.text();
    expect([response.status, html.includes(text), html.includes("confidential")], path).toEqual([status, true, false]);
  }
});

test("an API route may answer after it has returned, and may pipe", async () => {
  const late = await app.fetch("/shop/api/late");
  expect([late.status, await late.text()]).toEqual([202, "Late"]);
  const body = "x".repeat(500_000);
  expect((await app.text("/shop/api/piped", { method: "POST", body })) === body).toBe(true);
});

test("a page that throws in the browser gives way to the error page, and going back recovers", async () => {
  const page = await openHome();
  await page.click("a");
  await page.getByText("An unexpected error has occurred.").first().waitFor();
  await page.goBack();
  await expect.poll(() => page.title()).toBe(HOSTILE);
});

test("a path that fallback: false does not list is loaded as a document, with the status beside its text", async () => {
  const page = await openHome();
  await page.evaluate(`void Router.push("/closed/1")`);
  await page.getByText("could not be found.").waitFor();
  expect(await page.evaluate("window.Router")).toBeUndefined();
  const [status, text] = [await page.locator("h1").boundingBox(), await page.locator("h2").boundingBox()];
  expect(text.x).toBeGreaterThan(status.x + status.width);
});

test("the router refuses javascript: URLs", async () => {
  expect(await (await openHome()).evaluate(`Router.push("javascript:alert(1)").catch(String)`)).toContain(
    "refuses javascript:",
  );
});

test("a tab from before a deploy makes one full load", async () => {
  const next = await serveBuilt(
    (await buildApp({ ...FILES, "pages/new.tsx": `export default () => <h1>New</h1>;` })).root,
  );
  const page = await openHome();
  await page.route("**/*", async (route) =>
    route.fulfill({ response: await route.fetch({ url: route.request().url().replace(app.origin, next.origin) }) }),
  );
  await page.evaluate(`window.isOld = true; void Router.push("/new")`);
  await page.locator("h1").waitFor();
  expect([new URL(page.url()).pathname, await page.evaluate("window.isOld")]).toEqual(["/shop/new", undefined]);
  // The page is still loading scripts from a server that is about to stop.
  await page.unrouteAll({ behavior: "ignoreErrors" });
});
