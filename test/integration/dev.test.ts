import { readFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, checkout, selvage, writeApp, writeFiles } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { openForEdits, serveInDevelopment } from "../support/dev-server.ts";
import { serveMock } from "../support/server.ts";

const counter = (label, body = "") => `"use client"; import { useState } from "react";
export function Counter() {
  const [count, setCount] = useState(0); ${body}
  return <button onClick={() => setCount(count + 1)}>${label} {count}</button>;
}`;
const home = (title, body = "") => `import { Counter } from "./counter";
export default function Home() {
  ${body}
  return <main><h1>${title}</h1><Counter /></main>;
}`;

const root = writeApp({
  "app/layout.tsx": `import "./site.css"; export default function Layout({ children }) { return <html><body>{children}</body></html>; }`,
  "next.config.js": `module.exports = { reactStrictMode: false, devIndicators: false, allowedDevOrigins: ["laptop.test"] };`,
  "app/effects/page.tsx": `"use client"; import { useEffect } from "react";
    export default function Page() { useEffect(() => void (document.body.dataset.runs += "+"), []); }`,
  "app/site.css": "h1 { color: rgb(255, 0, 0); }",
  "app/page.tsx": home("First"),
  "app/counter.tsx": counter("count"),
  "app/kv/route.ts": `import { env } from "cloudflare:workers";
    export async function GET() { await env.NOTES.put("a", navigator.userAgent); return new Response(await env.NOTES.get("a")); }`,
  "selvage.worker.ts": `import { WorkflowEntrypoint } from "cloudflare:workers"; export { default } from "selvage/worker";
    export class Dyeing extends WorkflowEntrypoint { run({ payload }, step) { return step.do("dye", async () => "blue " + payload); } }`,
  "wrangler.jsonc": JSON.stringify({
    name: "site",
    kv_namespaces: [{ binding: "NOTES" }],
    workflows: [{ binding: "DYEING", name: "dyeing", class_name: "Dyeing" }],
  }),
});
await selvage(root, ["init"]);

const dev = await serveInDevelopment(root);
const { origin } = dev;
const browser = await launchBrowser();
atEnd(() => browser.close());
const page = await browser.newPage({ baseURL: origin });
const see = expectInPage.configure({ timeout: 30_000 });
const text = async (path) => (await fetch(origin + path)).text();
const overlay = page.locator("vite-error-overlay");

test("edits to client components, server components and stylesheets show without a reload", async () => {
  const loads = await openForEdits(page, "/");
  await page.getByRole("button").click();
  await see(page.getByRole("button")).toHaveText("count 1");

  writeFiles(root, { "app/counter.tsx": counter("clicks") });
  await see(page.getByRole("button")).toHaveText("clicks 1");
  writeFiles(root, { "app/page.tsx": home("Second") });
  await see(page.getByRole("heading")).toHaveText("Second");
  writeFiles(root, { "app/site.css": "h1 { color: rgb(0, 0, 255); }" });
  await see(page.getByRole("heading")).toHaveCSS("color", "rgb(0, 0, 255)");
  await see(page.getByRole("button")).toHaveText("clicks 1");
  expect(loads).toEqual(["/"]);
  expect(await text("/")).toContain("clicks");
});

test.each([
  [
    "a server component",
    "app/page.tsx",
    home("Third", 'throw new Error("Out of thread");'),
    home("Third"),
    "app/page.tsx:3",
  ],
  [
    "a client component",
    "app/counter.tsx",
    counter("x", 'throw new Error("Out of thread");'),
    counter("x"),
    "app/counter.tsx:3",
  ],
  ["the syntax", "app/page.tsx", home("Third", "const = 1;"), home("Third"), "app/page.tsx:3"],
])(
  "an error in %s shows with its file and line, and clears when it is fixed",
  async (_, file, broken, fixed, place) => {
    writeFiles(root, { [file]: broken });
    await see(overlay.locator(".window")).toContainText(place);
    await page.reload();
    await see(overlay.locator(".window")).toContainText(place);
    writeFiles(root, { [file]: fixed });
    await see(page.locator("h1")).toHaveText("Third");
    await see(overlay).toHaveCount(0);
  },
);

test("new routes and public files appear without a restart", async () => {
  writeFiles(root, { "app/new/page.tsx": "export default () => <h1>Brand new</h1>;", "public/note.txt": "A note" });
  await expect.poll(() => text("/new")).toContain("<h1>Brand new</h1>");
  await expect.poll(() => text("/note.txt")).toBe("A note");
  expect(dev.output).not.toContain("Restarting");
});

test("an import that led nowhere works once its file is there", async () => {
  writeFiles(root, { "app/soon/page.tsx": 'export { default } from "../../parts/soon";' });
  await expect.poll(async () => (await fetch(`${origin}/soon`)).status).toBe(500);
  await page.goto("/soon");
  await see(overlay.locator(".window")).toContainText("cannot be found");
  writeFiles(root, { "parts/soon.tsx": "export default () => <h1>Here now</h1>;" });
  await see(page.getByRole("heading")).toHaveText("Here now");
});

test("a page can still fetch after an edit", async () => {
  const upstream = await serveMock((_, response) => response.end("from upstream"));
  for (const word of ["one", "two"]) {
    writeFiles(root, {
      "app/new/page.tsx": `export default async () => <p>{"${word} " + await (await fetch("${upstream}")).text()}</p>;`,
    });
    await expect.poll(() => text("/new")).toContain(`<p>${word} from upstream</p>`);
  }
});

test("a package's index file is skipped, and its CommonJS runs in the browser", async () => {
  writeFiles(root, {
    "node_modules/kit/package.json": '{ "name": "kit", "main": "index.mjs", "sideEffects": false }',
    "node_modules/kit/index.mjs": 'export { default as Knob } from "./knob.mjs"; export * from "./unused.mjs";',
    "node_modules/kit/unused.mjs": 'throw new Error("An unused part ran."); export const unused = 1;',
    "node_modules/kit/path.cjs": 'exports.usePath = require("next/navigation").usePathname;',
    "node_modules/kit/knob.mjs": `"use client"; import { useEffect } from "react"; import { usePath } from "./path.cjs";
      export default function Knob() { const path = usePath(); useEffect(() => { document.title = path; }); return null; }`,
    "app/kit/page.tsx": 'import { Knob } from "kit"; export default () => <Knob />;',
  });
  await expect.poll(async () => (await fetch(`${origin}/kit`)).status).toBe(200);
  await page.goto("/kit", { waitUntil: "commit" });
  await see(page).toHaveTitle("/kit");
});

test("CommonJS packages load on the server as in Node: cycles, lazy and optional parts, dual packages", async () => {
  writeFiles(root, {
    "node_modules/driver/package.json": '{ "name": "driver" }',
    "node_modules/driver/index.js": `${"/* a */ // b\n".repeat(60)} require("node:console");
      Object.defineProperty(exports, "__esModule", { value: true });
      exports.name = "driver";
      const Pool = require("dual"), { describe } = require("./cycle");
      let native = "no native";
      try { native = require("not-installed"); } catch {}
      exports.never = () => require("./throws");
      exports.default = () => [describe(), new (class extends Pool {})().kind, native, { ...require("./data") }.n, require("esm").word];`,
    "node_modules/driver/cycle.js": 'const driver = require("./"); exports.describe = () => "in " + driver.name;',
    "node_modules/driver/throws.js": "module.exports = null.fails;",
    "node_modules/driver/data.json": '{ "n": 7 }',
    "node_modules/dual/package.json": '{ "name": "dual", "exports": { "import": "./a.mjs", "require": "./a.js" } }',
    "node_modules/dual/a.mjs": 'export default class { kind = "imported" }',
    "node_modules/dual/a.js": 'module.exports = class { kind = "required" }',
    "node_modules/esm/package.json": '{ "name": "esm", "type": "module" }',
    "node_modules/esm/index.js": 'export const word = "module";',
    "app/driver/route.js": `import run, { name } from "driver";
      export async function GET() {
        const mail = (await import("react-dom/server")).renderToStaticMarkup((await import("react/jsx-runtime")).jsx("b", {}));
        return new Response([name, ...run(), mail, new Function("return 1")()].join());
      }`,
  });
  await expect.poll(() => text("/driver")).toBe("driver,in driver,required,no native,7,module,<b></b>,1");
});

test("a CommonJS package that is found late loses no click and loads no page twice", async () => {
  writeFiles(root, {
    "node_modules/shelf/package.json": '{ "name": "shelf" }',
    "node_modules/shelf/index.js": "exports.items = [];",
    "node_modules/umd/package.json": '{ "name": "umd" }',
    "node_modules/umd/index.js": `(function (make) { module.exports = make(require("shelf"), require("react")); })(
      function (shelf, React) { sloppy = "count"; var all = {}; all[sloppy] = () => React.useState(shelf.items.length)[0]; return all; });`,
    "node_modules/mixed/package.json": '{ "name": "mixed", "type": "module" }',
    "node_modules/mixed/index.js": `export const pathOf = () => require("next/navigation").usePathname();
      export const never = () => import("not-installed");`,
    "app/early/page.tsx": `"use client"; import Link from "next/link"; import { items } from "shelf";
      export default () => <Link href="/late" onClick={() => items.push("yarn")}>Late</Link>;`,
    "app/late/page.tsx": `"use client"; import { useEffect } from "react"; import { count } from "umd"; import * as umd from "umd";
      import { pathOf } from "mixed";
      export default function Late() {
        useEffect(() => void import("umd").then((it) => (document.title = String(it.count === umd.count))), []);
        return <h1>{count()} at {pathOf()}</h1>;
      }`,
  });
  await expect.poll(() => text("/late")).toContain("<h1>0<!-- --> at <!-- -->/late</h1>");
  const loads = await openForEdits(page, "/early");
  await page.getByRole("link").click();
  await see(page.getByRole("heading")).toHaveText("1 at /late");
  await see(page).toHaveTitle("true");
  expect(loads).toEqual(["/early"]);
});

test("a package that uses the request goes on working after an edit", async () => {
  const route = (word) =>
    `import { agent } from "asks"; export const GET = async () => new Response("${word} " + await agent());`;
  writeFiles(root, {
    "node_modules/asks/package.json": '{ "name": "asks" }',
    "node_modules/asks/index.js": 'exports.agent = require("./inner").agent;',
    "node_modules/asks/inner.js": `const { headers } = require("next/headers"); exports.agent = async () => (await headers()).get("user-agent");`,
  });
  for (const word of ["one", "two"]) {
    writeFiles(root, { "app/asks/route.ts": route(word), [`app/asks/${word}/route.ts`]: route(word) });
    await expect.poll(() => text(`/asks/${word}`)).toBe(`${word} node`);
    await expect.poll(() => text("/asks")).toBe(`${word} node`);
  }
});

test("a `require` in the app runs when it is reached, and a classic web worker can import", async () => {
  writeFiles(root, {
    "app/work/mocks.ts": 'document.body.dataset.mocked = "yes";',
    "app/work/word.ts": 'export const word = "woven";',
    "app/work/loom.ts": 'import { word } from "./word"; postMessage(word);',
    "node_modules/reader/package.json": '{ "name": "reader" }',
    "node_modules/reader/worker.js": 'if (typeof module === "object") module.exports = {}; else postMessage("read");',
    "app/work/page.tsx": `"use client"; import { useEffect } from "react";
      if (globalThis.location?.search) require("./mocks");
      export default function Page() {
        useEffect(() => void (new Worker(new URL("./loom.ts", import.meta.url)).onmessage = ({ data }) => (document.title = data)), []);
        useEffect(() => {
          const script = new URL("reader/worker.js", import.meta.url);
          new Worker(script).onmessage = ({ data }) => (document.body.dataset.said = data);
        }, []);
      }`,
  });
  await expect.poll(async () => (await fetch(`${origin}/work`)).status).toBe(200);
  await page.goto("/work");
  await see(page).toHaveTitle("woven");
  await see(page.locator("body")).toHaveAttribute("data-said", "read");
  await see(page.locator("body")).not.toHaveAttribute("data-mocked");
  await page.goto("/work?mock");
  await see(page.locator("body")).toHaveAttribute("data-mocked");
});

test("the proxy and the files that the app reads change without a restart", async () => {
  const proxy = (path, word) =>
    `export const config = { matcher: "${path}" }; export const proxy = () => new Response("${word}");`;
  const loads = await openForEdits(page, "/");
  for (const word of ["one", "two"]) {
    writeFiles(root, { "proxy.ts": proxy(`/gate/${word}`, word) });
    await expect.poll(() => text(`/gate/${word}`)).toBe(word);
  }
  writeFiles(root, {
    "posts/first.txt": "Carded",
    "words/title.ts": `import { readFileSync } from "node:fs"; export const title = readFileSync(process.cwd() + "/posts/first.txt", "utf8");`,
    "app/page.tsx": `import { title } from "../words/title"; ${home("{title}")}`,
  });
  await see(page.getByRole("heading")).toHaveText("Carded");
  writeFiles(root, { "posts/first.txt": "Spun" });
  await see(page.getByRole("heading")).toHaveText("Spun");
  expect(loads).toEqual(["/"]);
  expect(dev.output).not.toContain("Restarting");
});

test("a Workflow of the app's own Worker runs", async () => {
  writeFiles(root, {
    "app/dye/route.ts": `import { env } from "cloudflare:workers";
      export async function GET() {
        const run = await env.DYEING.get("a").catch(() => env.DYEING.create({ id: "a", params: "wool" }));
        return new Response((await run.status()).output);
      }`,
  });
  await expect.poll(() => text("/dye")).toBe("blue wool");
});

test("bindings that are marked remote go through Wrangler's session, and a refusal names the remedy", async () => {
  const asked = [];
  const api = await serveMock(({ url }, response) => {
    asked.push(url);
    response.writeHead(403).end('{ "success": false, "errors": [{ "code": 10000, "message": "Refused" }] }');
  });
  const other = writeApp({
    "app/route.ts": "export const GET = () => new Response();",
    "wrangler.jsonc": '{ "name": "far", "kv_namespaces": [{ "binding": "NOTES", "id": "notes", "remote": true }] }',
  });
  const account = { CLOUDFLARE_API_BASE_URL: api, CLOUDFLARE_API_TOKEN: "mock", CLOUDFLARE_ACCOUNT_ID: "mock" };
  expect(await selvage(other, ["dev", "-p", "0"], account)).toEqual({
    code: 1,
    output: expect.stringMatching(/wrangler\.jsonc: its remote bindings cannot be reached.*wrangler login/),
  });
  expect(asked.join()).toContain("/accounts/mock/workers/");
});

test("an imported image is served as it is, and through the optimizer", async () => {
  writeFiles(root, {
    "app/photo/a b.png": readFileSync(join(checkout, "test/parity/apps/content/public/photo.png")),
    "app/photo/page.tsx": `import Image from "next/image"; import photo from "./a b.png";
      export default () => <><Image src={photo} alt="" /><img src={photo.src} /></>;`,
  });
  await expect.poll(() => text("/photo")).toContain("<img");
  const sources = [...(await text("/photo")).matchAll(/<img[^>]* src="([^"]+)/g)].map(([, src]) =>
    src.replaceAll("&amp;", "&"),
  );
  const types = await Promise.all(sources.map(async (src) => (await fetch(origin + src)).headers.get("content-type")));
  expect(types).toEqual(["image/png", "image/png"]);
});

test("the app runs in workerd, with the bindings of wrangler.jsonc", async () => {
  expect(await text("/kv")).toBe("Cloudflare-Workers");
});

test("a request for another host is refused, and the project's own files are not served", async () => {
  for (const path of ["/", "/app/page.tsx"]) {
    const reply = await new Promise((resolve) => get(origin + path, { headers: { host: "other.test" } }, resolve));
    expect(reply.resume().statusCode).toBe(403);
  }
  expect((await fetch(`${origin}/wrangler.jsonc`)).status).toBe(404);
});

test("the options for development take effect", async () => {
  const status = await new Promise((done) =>
    get(origin, { headers: { host: "laptop.test" } }, (it) => done(it.resume().statusCode)),
  );
  expect(status).toBe(200);
  await openForEdits(page, "/effects");
  await see(page.locator("body")).toHaveAttribute("data-runs", "undefined+");
  await see(page.locator("selvage-indicator")).toHaveCount(0);
});
