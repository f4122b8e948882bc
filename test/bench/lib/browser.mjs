// What Chromium downloads, counted by a proxy so that every target's bodies are compressed the same way.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { headers } from "./routes.mjs";

const quietMs = 1000;
const navigationStart = "/docs/getting-started";
const navigations = [
  { name: "docs to docs", href: "/docs/glossary", heading: "Glossary" },
  { name: "docs to docs, prefetch off", link: "article", href: "/docs/guides/storing-lace", heading: "Storing lace" },
  { name: "docs to dynamic", href: "/docs/stock", heading: "Metres in stock" },
];

async function startRecorder(origin) {
  const seen = [];
  let [active, lastActivity, gate] = [0, Date.now(), undefined];

  const server = createServer(async (request, response) => {
    const destination = request.headers["sec-fetch-dest"];
    if (destination === "empty") await gate?.promise;
    const entry = { url: request.url, destination, at: Date.now() };
    active += 1;
    try {
      const upstream = await fetch(origin + request.url, {
        method: request.method,
        headers: request.headers,
        redirect: "manual",
      });
      const body = Buffer.from(await upstream.arrayBuffer());
      const kept = [...upstream.headers].filter(
        ([name]) => !["content-encoding", "content-length", "transfer-encoding"].includes(name),
      );
      response.writeHead(upstream.status, kept.flat()).end(body);
      seen.push({ ...entry, status: upstream.status, gzipBytes: body.length && gzipSync(body).length });
    } catch {
      response.writeHead(502).end();
      seen.push({ ...entry, status: 502, gzipBytes: 0 });
    }
    active -= 1;
    lastActivity = Date.now();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    /** Holds back `fetch()` and `<link rel=prefetch>` requests until the returned function is called. */
    holdPrefetches: () => (gate = Promise.withResolvers()).resolve,
    /** Waits until the page and the network are idle, and returns the requests since the last call. */
    async drain(page) {
      const deadline = Date.now() + 120_000;
      do {
        assert.ok(Date.now() < deadline, "the page never stopped making requests");
        await page.evaluate(() => new Promise((idle) => requestIdleCallback(() => idle(), { timeout: 5000 })));
        await sleep(quietMs);
      } while (active > 0 || Date.now() - lastActivity < quietMs);
      const failed = seen.find(({ status }) => status >= 500);
      assert.ok(!failed, `${failed?.url} answered ${failed?.status}`);
      return seen.splice(0);
    },
    stop: () => server.close().closeAllConnections(),
  };
}

const total = (requests) => ({
  requests: requests.length,
  gzipBytes: requests.reduce((sum, { gzipBytes }) => sum + gzipBytes, 0),
  list: requests.map(({ url, status, gzipBytes }) => `${status} ${gzipBytes} ${url}`),
});

async function firstLoad(page, recorder) {
  const release = recorder.holdPrefetches();
  await page.goto(recorder.url);
  const loaded = await recorder.drain(page);
  const inline = await page.locator("script:not([src])").allTextContents();
  release();
  const prefetched = await recorder.drain(page);
  await page.getByRole("button", { name: "Add to cart" }).first().click();
  await page.locator("#cart-count", { hasText: "1" }).waitFor();
  return {
    document: total(loaded.filter(({ destination }) => destination === "document")),
    scripts: total(loaded.filter(({ destination }) => destination === "script")),
    inlineScriptGzipBytes: gzipSync(inline.join("")).length,
    prefetch: total(prefetched),
  };
}

async function navigate(page, recorder, { link = "aside", href, heading }) {
  await page.goto(recorder.url + navigationStart);
  const idle = await recorder.drain(page);
  const anchor = page.locator(`${link} a[href="${href}"]`);
  await anchor.hover();
  const hover = await recorder.drain(page);
  await page.evaluate((heading) => {
    new MutationObserver(() => {
      if ([...document.querySelectorAll("h1")].some((h1) => h1.textContent === heading))
        window.arrivedAt ??= Date.now();
    }).observe(document.body, { childList: true, subtree: true, characterData: true });
  }, heading);
  await anchor.click();
  await page.getByRole("heading", { name: heading, level: 1 }).waitFor();
  const arrivedAt = await page.evaluate(() => window.arrivedAt);
  assert.ok(arrivedAt, `going to ${href} reloaded the document`);
  const clicked = await recorder.drain(page);
  return {
    idlePrefetch: total(idle.filter(({ destination }) => destination === "empty")),
    blocking: total(clicked.filter(({ at }) => at <= arrivedAt)),
    prefetch: total([...hover, ...clicked.filter(({ at }) => at > arrivedAt)]),
  };
}

export async function measureInBrowser(origin, tools) {
  const executablePath = process.env.CHROMIUM_PATH ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await tools.require("playwright-core").chromium.launch({ executablePath });

  async function visit(scenario, ...args) {
    const recorder = await startRecorder(origin);
    const page = await browser.newPage({ userAgent: headers["user-agent"], viewport: { width: 1280, height: 720 } });
    try {
      const result = await scenario(page, recorder, ...args);
      assert.deepEqual(await page.pageErrors(), [], "the page threw");
      return result;
    } finally {
      await page.close();
      recorder.stop();
    }
  }

  try {
    const result = { firstLoad: await visit(firstLoad), navigations: {} };
    for (const navigation of navigations) result.navigations[navigation.name] = await visit(navigate, navigation);
    return result;
  } finally {
    await browser.close();
  }
}
