import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect as expectInPage } from "@playwright/test";
import { expect, test } from "vitest";
import { atEnd, ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveInDevelopment } from "../../support/dev-server.ts";
import { serveApp } from "../../support/server.ts";

const page = (top: string, value: string) => `"use client"; import { useEffect, useState } from "react"; ${top}
  export default function Page() {
    const [text, show] = useState("");
    useEffect(() => void Promise.resolve(${value}).then((parts) => show(parts.join(" "))), []);
    return <p>{text}</p>;
  }`;

const FILES = {
  ...ROOT_LAYOUT,
  "shared.js": `import { createHash } from "node:crypto"; export const name = "shared"; export const hash = () => createHash("md5");`,
  "node_modules/old/package.json": `{ "name": "old", "browser": { "stream": false } }`,
  "node_modules/old/index.js": `var Emitter = require("events"), stream = require("stream");
    exports.describe = () => [typeof new Emitter().on, Buffer.from("a")[0], typeof stream.Readable].join();`,
  "app/node/page.js": page(
    `import path from "node:path"; import { format } from "util"; import { describe } from "old"; import { name } from "../../shared";`,
    `new Promise((done) => process.nextTick(done)).then(() =>
      [Buffer.from("hé").toString("base64"), path.join("a", "../b"), format("%s!", 1), describe(), name])`,
  ),
  "site.js": `const site = { title: "Loom", year: require("./year.json").year }; module.exports = site;`,
  "year.json": `{ "year": 1801 }`,
  "for-browsers.js": `exports.where = location.pathname;`,
  "app/commonjs/layout.js": `import { title } from "../../site"; export default ({ children }) => <><h1>{title}</h1>{children}</>;`,
  "app/commonjs/page.js": page(
    `import site, { title } from "../../site";`,
    `[title, site.year, require("../../for-browsers").where]`,
  ),
};
const app = await serveApp({
  ...FILES,
  "app/hashing/page.js": page(`import crypto from "crypto";`, `[crypto.createHash("md5")]`),
});
const root = writeApp(FILES);
await selvage(root, ["init"]);
const origins = { production: app.origin, development: (await serveInDevelopment(root)).origin };
const browser = await launchBrowser();
atEnd(() => browser.close());
const see = expectInPage.configure({ timeout: 60_000 });

test.for(Object.keys(origins))("browser code has Buffer, process and Node's common modules in %s", async (mode) => {
  const tab = await browser.newPage();
  await tab.goto(`${origins[mode]}/node`, { waitUntil: "commit" });
  await see(tab.locator("p")).toHaveText("aMOp b 1! function,97,undefined shared");
});

test.for(Object.keys(origins))("the app's own files may be CommonJS in %s", async (mode) => {
  const tab = await browser.newPage();
  await tab.goto(`${origins[mode]}/commonjs`, { waitUntil: "commit" });
  await see(tab.locator("h1, p")).toHaveText(["Loom", "Loom 1801 /commonjs"]);
});

test("a module without a stand-in is a warning, but only where the browser gets the code that uses it", () => {
  expect(app.output).toContain('app/hashing/page.js: browsers have no "crypto" module. Install crypto-browserify');
  expect(app.output).not.toContain("shared.js");
});

test("a page that uses none of them loads no stand-in", async () => {
  const folder = join(app.root, ".selvage/assets/_next/static");
  const withBuffer = readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes("readUInt32BE"));
  const html = await app.text("/commonjs");
  expect(withBuffer).toHaveLength(1);
  expect(html).not.toContain(withBuffer[0]);
});
