import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atEnd, exec, checkout, temporaryFolder } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { findChromium } from "../support/chromium.js";
import { serveMock } from "../support/server.ts";

const folder = temporaryFolder();
const env = { CHROMIUM_PATH: await findChromium() };
const compare = (...args: string[]) =>
  exec(folder, process.execPath, [join(checkout, "build/bin.js"), "compare", ...args], env);
const dataOf = ({ output }) => JSON.parse(output.slice(0, output.lastIndexOf("\n}") + 2));

const elsewhere: string[] = [];
const other = await serveMock(({ url, headers }, response) => {
  elsewhere.push(`${url} ${headers.authorization}`);
  response.end();
});
const writes: string[] = [];
const SOFT = `<script>onclick = (event) => { event.preventDefault(); history.pushState(0, "", event.target.href); }</script>`;
const MISSING = `<link rel="icon" href="/favicon.ico"><script>document.title = "404"</script>`;
const MARKUP = `</td><img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;
const escaped = (text: string) => text.replaceAll("<", "&lt;");

/** With `planted`, each of these pages differs in the way that it is named for. */
function site(planted: boolean) {
  const pick = (usual, changed) => (planted ? changed : usual);
  const builtAt = new Date(Date.now() - pick(1000, 9000)).toISOString().replace(/\.\d+/, ".123");
  const bodies = {
    "/status": () => "",
    "/redirects": () => "",
    "/headers": () => "",
    "/metadata": () => `<meta name="description" content="${pick("Linen", "Wool")}">`,
    "/text": () => `<p style="opacity: 0">${pick("Twelve looms", escaped(MARKUP))}`,
    "/appearance": () => `<p style="${pick("background: navy; height: 90px", "height: 90px")}">`,
    "/console": () => pick("", `<script>throw new Error("planted")</script>`),
    "/requests": () => pick("", `<script src="/gone.js"></script>`),
    "/navigation": () => `<a href="/">Home</a>${pick(SOFT, "")}`,
    "/clock": () =>
      `<p>It is <b>${new Date().toISOString()}</b> for visitor ${crypto.randomUUID()}.<p style="width: ${20 + (Date.now() % 7)}px; height: 9px; background: red">`,
    "/leaks":
      () => `<img src="${other}/pixel" hidden><img src="/bounce" hidden><img src="/down" hidden><meta name="built" content="${builtAt}"><form method="post"><button>Buy</button></form>
      <script>fetch("/write", { method: "POST" }).catch(() => {})</script>`,
  };
  return serveMock(({ url, method, headers }, response) => {
    if (method !== "GET") writes.push(url);
    const send = (status, body, extra = {}) =>
      response
        .writeHead(status, { "content-type": "text/html", ...extra })
        .end(`<!doctype html><title>Mill</title>${body}`);
    if (headers.authorization !== "Bearer key" || headers.cookie !== "seat=1") return send(401, "Sign in");
    if (url === "/")
      return send(
        200,
        Object.keys(bodies)
          .filter((path) => path !== "/text")
          .map((path) => `<a href="${path}">${path}</a>`)
          .join(" "),
      );
    if (url === "/sitemap.xml")
      return response.writeHead(200, { "content-type": "application/xml" }).end(
        `<urlset>${pick(["text", "clock"], ["clock", "text"])
          .map((it) => `<url><loc>https://mill.example/${it}</loc></url>`)
          .join("\n")}</urlset>`,
      );
    if (url === "/down") return send(pick(500, 502), "");
    if (url === "/bounce") return send(302, "", { location: `${other}/bounced` });
    if (url === "/redirects") return send(pick(308, 307), "", { location: "/" });
    if (url === "/headers")
      return send(200, "", { ...pick({ "x-frame-options": "DENY" }, {}), "x-powered-by": pick("a", "b") });
    return bodies[url]
      ? send(url === "/status" ? pick(200, 500) : 200, bodies[url]())
      : send(404, `This page could not be found.${pick("", MISSING)}`);
  });
}
const [reference, twin, candidate] = [await site(false), await site(false), await site(true)];
const SIGNED_IN = ["--header", "Authorization: Bearer key", "--cookie", "seat=1"];

test("each kind of difference is found on its page, and nothing else", async () => {
  const result = await compare(reference, candidate, ...SIGNED_IN, "--json");
  const found = dataOf(result).pages.flatMap(({ path, differences }) => differences.map(({ kind }) => [path, kind]));
  const kinds = [
    "appearance",
    "console",
    "headers",
    "metadata",
    "navigation",
    "redirects",
    "requests",
    "status",
    "text",
  ];
  expect(found).toEqual(kinds.map((kind) => [`/${kind}`, kind]));
  expect(result.code).toBe(1);
});

test("the report shows the pictures, and a site's text as text", async () => {
  const browser = await launchBrowser();
  atEnd(() => browser.close());
  const page = await browser.newPage();
  await page.setContent(readFileSync(join(folder, ".selvage/compare.html"), "utf8"));
  expect(await page.textContent("h1")).toBe("9 of 14 pages differ.");
  expect(await page.locator("ins").allTextContents()).toContain(MARKUP);
  expect(await page.locator('script, img:not([src^="data:image/webp"])').count()).toBe(0);
  expect(await page.locator('img[alt^="Differences"]').count()).toBe(1);
});

test("two sites that are alike have no difference, whatever varies between loads", async () => {
  expect(await compare(reference, twin, ...SIGNED_IN)).toEqual({
    code: 0,
    output: expect.stringContaining("No difference on 14 pages."),
  });
});

test("it writes nothing, and asks no other origin", () => {
  expect([writes, elsewhere]).toEqual([[], []]);
});

test("other origins may be allowed, and never get the headers", async () => {
  const { code, output } = await compare(
    `${reference}/leaks`,
    `${twin}/leaks`,
    ...SIGNED_IN,
    "--other-origins",
    "--limit",
    "1",
  );
  expect([code, output]).toEqual([0, expect.stringContaining("The limit left out 1 more URL.")]);
  expect(new Set(elsewhere)).toEqual(new Set(["/pixel undefined", "/bounced undefined"]));
});

const closing = await serveMock((request) => request.socket.destroy());
const failing = await serveMock((_request, response) => response.writeHead(503).end());
test.each([
  [[reference, closing], /did not answer.*Check that the site is up/],
  [[failing, failing], /answers 503/],
  [[reference, twin], /no page with status 200.*--cookie/],
  [[reference], /give the URLs of two sites/],
  [[reference, "example"], /"example" is no plain web address/],
  [[reference, twin, "--limit", "0"], /--limit 0/],
  [[reference, twin, "--header", "secret"], /a --header is not written as "Name: value"/],
  [[], /has no app\/ or src\/app\/ folder/],
])("what cannot be compared is no pass: %#", async (args, message) => {
  expect(await compare(...args)).toEqual({ code: 2, output: expect.stringMatching(message) });
});
