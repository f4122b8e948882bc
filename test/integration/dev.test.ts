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
  "wrangler.jsonc": '{ "name": "site", "kv_namespaces": [{ "binding": "NOTES" }] }',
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
      exports.default = () => [describe(), new (class extends Pool {})().kind, native, require("./data").n, require("esm").word];`,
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
