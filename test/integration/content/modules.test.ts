import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT_LAYOUT } from "../../support/app.ts";
import { serveApp } from "../../support/server.ts";

// A module that exports add(i32, i32).
const ADD = Buffer.from("0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b", "hex");
const route = (imports: string, value: string) =>
  `${imports}\nexport const GET = async (request) => Response.json(${value});`;

const app = await serveApp({
  ...ROOT_LAYOUT,
  "next.config.js": `module.exports = {
    env: { SHOP: "linen" },
    compiler: { define: { BUILD_KIND: "test" }, removeConsole: { exclude: ["warn"] } },
    turbopack: { resolveAlias: { "flavour/*": "./flavours/*.js" }, rules: { "*.greeting": { loaders: [{ loader: "./loader.cjs", options: { end: "!" } }], as: "*.js" } } },
  };`,
  "loader.cjs": `module.exports = function (text) { return "export default " + JSON.stringify(text + this.getOptions().end); };`,
  "flavours/mint.js": `export default "mint";`,
  "app/config/hello.greeting": "Hello",
  "app/config/route.js": route(
    `import hello from "./hello.greeting"; import mint from "flavour/mint";`,
    `(console.log("dropped-line"), console.warn("kept-line"), [hello, mint, process.env.SHOP, BUILD_KIND])`,
  ),
  "app/wasm/add.wasm": ADD,
  "app/wasm/route.ts": route(`import add from "./add.wasm";`, `new WebAssembly.Instance(add).exports.add(2, 3)`),
  "app/beside/note.txt": "Beside",
  "app/beside/route.ts": route(
    `const note = fetch(new URL("./note.txt", import.meta.url)).then((it) => it.text());`,
    "await note",
  ),
  "posts/one.md": "First post",
  "posts/more/two words.js": "not code",
  "secrets.txt": "unread-secret",
  "app/files/route.ts": route(
    `import { readFile, readdir } from "node:fs/promises"; import path from "path"; const posts = path.join(process.cwd(), "posts");`,
    `[(await readdir(posts)).sort(), await readFile(path.join(posts, "more/two words.js"), "utf8")]`,
  ),
  "texts/aliased.txt": "A",
  "texts/relative.txt": "B",
  "resolved/c.txt": "C",
  "joined/d.txt": "D",
  "app/spellings/route.ts": route(
    `import fs from "fs"; import { join, resolve } from "path";
    const root = process.cwd(), folder = "joined", read = (path) => fs.readFileSync(path, "utf8");`,
    `[read(join(root, "texts/aliased.txt")), fs.readFileSync("./texts/relative.txt", "utf8"), read(resolve("resolved", "c.txt")),
      ...fs.readdirSync(folder).map((name) => fs.readFileSync(join(folder, name), "utf8"))]`,
  ),
  "guides/start/intro.mdx": "E",
  "app/notes/last.md": "F",
  "app/note/route.ts": route(
    `import { open } from "../../lib/guides";`,
    `open({ folder: ["app", "notes"].join("/") })("last.md")`,
  ),
  "guides/key.pem": "unread-secret",
  "lib/guides.ts": `import fs from "fs"; import { join } from "path";
    export const open = ({ folder }) => (name) => fs.readFileSync(join(process.cwd(), folder, name), "utf8");`,
  "app/guide/route.ts": route(
    `import { open } from "../../lib/guides";`,
    `open({ folder: "guides" })("start/intro.mdx")`,
  ),
  "app/page.tsx": `import fs from "fs"; import { Map } from "./map";
    export default () => <p>{fs.readFileSync(\`\${process.cwd()}/posts/one.md\`, "utf8")}<Map /></p>;`,
  "app/map.tsx": `"use client"; import dynamic from "next/dynamic"; export const Map = dynamic(() => import("./browser"), { ssr: false });`,
  "app/browser.tsx": `document.title = "for-browsers-alone"; export default () => null;`,
});
const json = async (path: string) => (await app.fetch(path)).json();

test("aliases, loaders, inlined values and removeConsole follow the config", async () => {
  expect(await json("/config")).toEqual(["Hello!", "mint", "linen", "test"]);
  await expect.poll(app.logs).toContain("kept-line");
  expect(app.logs()).not.toContain("dropped-line");
});

test("a Wasm import is a compiled module", async () => {
  expect(await json("/wasm")).toBe(5);
});

test("a file fetched from beside its module is in the Worker", async () => {
  expect(await json("/beside")).toBe("Beside");
});

test("files below process.cwd() can be read while prerendering and at request time", async () => {
  expect(await app.text("/")).toContain("First post");
  expect(await json("/files")).toEqual([["more", "one.md"], "not code"]);
});

test("so can files named through a constant, or by a relative path", async () => {
  expect(await json("/spellings")).toEqual(["A", "B", "C", "D"]);
});

test("so can the text files of a folder that another module names", async () => {
  expect(await json("/guide")).toBe("E");
  expect(await json("/note")).toBe("F");
});

test("the Worker holds no unread file, no browser-only module and no unused feature", () => {
  const files = readdirSync(join(app.root, ".selvage/worker"), { recursive: true, withFileTypes: true });
  const text = files
    .filter((it) => it.isFile() && !it.name.endsWith(".map"))
    .map((it) => readFileSync(join(it.parentPath, it.name), "latin1"))
    .join();
  for (const marker of ["unread-secret", "for-browsers-alone", "images.remotePatterns", "resvg", "Mobile Safari"]) {
    expect(text.includes(marker), marker).toBe(false);
  }
});
