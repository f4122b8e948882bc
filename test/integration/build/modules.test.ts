import { expect, test } from "vitest";
import { atEnd, ROOT_LAYOUT } from "../../support/app.ts";
import { launchBrowser } from "../../support/browser.ts";
import { serveInDevelopment } from "../../support/dev-server.ts";
import { serveApp, serveMock } from "../../support/server.ts";

const upstream = await serveMock((_request, response) => response.end("reached"));
const ADD = Buffer.from("0061736d0100000001070160027f7f017f030201000707010361646400000a09010700200020016a0b", "hex");
const route = (top: string, value: string) =>
  `${top}\nexport async function GET(request) {
    const name = new URL(request.url).searchParams.get("name");
    return Response.json(${value});
  }`;
const ATTEMPT = `const attempt = async (work) => { try { return await work(); } catch (error) { return error.code ?? "failed"; } };`;
const pack = (name: string, files: Record<string, string | Uint8Array>, manifest = {}) =>
  Object.fromEntries(
    Object.entries({ "package.json": JSON.stringify({ name, ...manifest }), ...files }).map(([path, content]) => [
      `node_modules/${name}/${path}`,
      content,
    ]),
  );
const twoBuilds = (name: string, node: string, workers = "") =>
  pack(
    name,
    { "node.js": `${node}\nexport default "node";`, "workers.js": `${workers}\nexport default "workers";` },
    { type: "module", exports: { workerd: "./workers.js", default: "./node.js" } },
  );

const app = await serveApp(
  {
    ...ROOT_LAYOUT,
    "package.json": `{ "name": "site", "type": "module" }`,
    "types/tsconfig.app.json": `{ "compilerOptions": { "paths": { "@/*": ["../*"], "@/art/*": ["../pictures/*"] } } }`,
    ".babelrc": `{ presets: ["next/babel"], plugins: ["./swap.cjs"] }`,
    "swap.cjs": `module.exports = () => ({ visitor: { Identifier({ node }) { if (node.name === "BY_BABEL") node.name = "Infinity"; } } });`,
    "next.config.js": `export default {
      typescript: { tsconfigPath: "types/tsconfig.app.json" },
      transpilePackages: ["plain-jsx"],
      serverExternalPackages: ["on-node"],
      modularizeImports: { "glyphs/?(.*)": { transform: "glyphs/{{ matches.[1] }}/{{ kebabCase member }}" } },
      experimental: { optimizePackageImports: ["big-kit"] },
    };`,

    "yarns/wool.ts": `export default "wool";`,
    "yarns/silk/index.tsx": `export default "silk";`,
    "yarns/notes.txt": "no module",
    "words/de.json": `{ "hello": "hallo" }`,
    "words/de/at.json": `{ "hello": "servus" }`,
    ...pack("tongues", { "lang/sv.js": `module.exports = "hej";` }),
    ...pack("mapped", { "dist/sv.js": `export default "tjena";` }, { exports: { "./lang/*": "./dist/*.js" } }),
    "app/yarn/route.ts": route(
      ATTEMPT,
      `await Promise.all([
        () => import(\`@/yarns/\${name}\`),
        () => import("../../yarns/" + name),
        () => { const path = \`../../yarns/\${name}\`; return import(path); },
        () => require(\`../../yarns/\${name}\`),
      ].map((load) => attempt(async () => (await load()).default)))`,
    ),
    "app/word/route.ts": route(
      "",
      `[(await import(\`@/words/\${name}.json\`)).default.hello, require("../../words/".concat(name, ".json")).hello]`,
    ),
    "app/tongue/route.ts": route(
      "",
      `[(await import(\`tongues/lang/\${name}.js\`)).default, (await import(\`mapped/lang/\${name}\`)).default]`,
    ),
    "app/context/route.ts": route(
      `const [flat, deep] = [require.context("../../words", false, /json$/), require.context("@/words", true, /json$/)];`,
      `[flat.keys(), deep.keys().map((key) => deep(key).hello)]`,
    ),
    "app/unknown/route.ts": route(ATTEMPT, "await attempt(() => import(name))"),
    "app/absent/route.ts": route(
      `${ATTEMPT} import { createRequire } from "node:module"; const load = createRequire(import.meta.url);`,
      `[
        await attempt(() => import(/* turbopackIgnore: true */ "./elsewhere.js")) !== undefined,
        await attempt(() => import(/* turbopackOptional: true */ "not-installed")),
        await attempt(() => require.resolve("not-installed")),
        require.resolve("tongues/lang/sv.js").endsWith("/lang/sv.js"),
        load("../../words/de.json").hello,
      ]`,
    ),

    ...pack("compiled", { "index.js": `exports.__esModule = true; exports.default = () => "compiled";` }),
    ...pack("sloppy", {
      "index.js": `(function () { this.sloppyMark = "marked"; })();
        module.exports = function (list) { sum = 0; for (key in list) sum += list[key]; return [sum, sloppyMark]; };`,
    }),
    ...pack("drivers", {
      "index.js": `module.exports = (name) => { if (name) return require("absent-driver");
        try { return require("absent-speedup"); } catch (error) { return error.code; } };`,
    }),
    ...pack("on-node", {
      "index.js": `const fs = require("fs"), path = require("path"), React = require("react");
        exports.read = (name) => name ? require("absent-plugin") : fs.readFileSync(path.join(__dirname, "data/table.txt"), "utf8");
        exports.context = typeof React.createContext;`,
      "data/table.txt": "table",
    }),
    ...pack("inlined-wasm", {
      "index.js": `const bytes = Buffer.from("${ADD.toString("base64")}", "base64");
        module.exports = async () => [new WebAssembly.Instance(new WebAssembly.Module(bytes)), (await WebAssembly.instantiate(bytes)).instance];`,
    }),
    "app/commonjs/route.ts": route(
      `import compiled from "compiled"; import sloppy from "sloppy"; import drivers from "drivers";
      import { read, context } from "on-node"; import wasm from "inlined-wasm";`,
      `[compiled(), sloppy([1, 2]), drivers(name), read(name), context, (await wasm()).map((it) => it.exports.add(1, 2))]`,
    ),

    ...twoBuilds("either", `import "node:crypto";`),
    ...twoBuilds("spawns", `import "node:child_process";`),
    ...twoBuilds("sockets", "", `import "cloudflare:sockets";`),
    "app/conditions/route.ts": route(
      `import a from "either"; import b from "spawns"; import c from "sockets";`,
      "[a, b, c]",
    ),

    ...pack("copied", {
      "dist/package.json": `{ "name": "copied", "main": "dist/index.js" }`,
      "dist/index.js": `export const name = "index";`,
      "dist/parts/part.js": `export { name } from "..";`,
    }),
    "app/copied/route.ts": route(`import { name as found } from "copied/dist/parts/part.js";`, "found"),

    "app/semantics/twin.js": `export default "js";`,
    "app/semantics/twin.tsx": `export default "tsx";`,
    "app/semantics/shape.ts": `export interface Shape { sides: number }\nexport const square = { sides: 4 };`,
    "app/semantics/barrel.ts": `export { Shape, square } from "./shape";`,
    "app/semantics/c#/sharp.ts": `export default "sharp";`,
    "app/semantics/note.txt": "noted",
    "pictures/bar.svg": `<svg xmlns="http://www.w3.org/2000/svg" width="12" height="34"/>`,
    "app/semantics/route.js": route(
      `import twin from "./twin"; import { square, neverUsed } from "./barrel"; import bar from "@/art/bar.svg";
      import sharp from "./c#/sharp"; import note from "./note.txt" with { turbopackModuleType: "text" };
      import { addBasePath } from "next/dist/client/add-base-path";
      import { normalizeAppPath } from "next/dist/shared/lib/router/utils/app-paths.js";`,
      `[twin, square.sides, bar.height, sharp, note, import.meta.url.split("/").slice(-2).join("/"), String(BY_BABEL),
        addBasePath("/a/?b"), normalizeAppPath("/(shop)/@side/cart/page")]`,
    ),
    "letters/first.txt": "Dear",
    "drafts/second.txt": "Yours",
    "app/read/route.ts": route(
      `import { readFileSync } from "node:fs"; import { join } from "node:path";
      const read = (path: string) => readFileSync(path, "utf8");
      function letter(name: string) { const path = join("letters", name + ".txt"); return readFileSync(path, "utf8"); }`,
      `[letter(name), read("drafts/second.txt")]`,
    ),

    "order/setup.js": `globalThis.isSetUp = true;`,
    "order/plugin.js": `export const order = globalThis.isSetUp ? "in order" : "too early";`,
    "app/order/route.js": route(`import "@/order/setup"; import { order } from "@/order/plugin";`, "order"),
    "app/shares/route.js": `import { order } from "@/order/plugin"; export const POST = () => new Response(order);`,
    "app/shares/too/page.js": `"use client"; import { order } from "@/order/plugin"; export default () => <button onClick={() => alert(order)} />;`,

    ...pack("plain-jsx", { "index.js": `"use client"; export const Badge = () => <b>badge</b>;` }),
    ...pack("glyphs", { "thin/half-moon.js": `export default () => "moon";` }),
    ...pack("big-kit", {
      "index.js": `export { Label } from "./label.js"; export { Theme } from "./theme.js";`,
      "label.js": `export const Label = () => "label";`,
      "theme.js": `import * as React from "react"; export const Theme = React.createContext(); Theme.displayName = "Theme";`,
    }),
    "app/kits/page.js": `import { Badge } from "plain-jsx"; import { HalfMoon } from "glyphs/thin"; import { Label } from "big-kit";
      export default () => <p><Badge /><HalfMoon /><Label /></p>;`,

    "public/gadget.js": `export default "gadget";`,
    "lib/helpers.ts": `import { after, NextResponse } from "next/server"; import { revalidatePath } from "next/cache";
      export const loud = (text: string) => text.toUpperCase();
      export const save = () => (after(() => revalidatePath("/")), NextResponse.json({}));`,
    "app/browser/page.tsx": `"use client";
      import "@/order/setup"; import { order } from "@/order/plugin"; import compiled from "compiled";
      import { useEffect, useState } from "react"; import { loud } from "@/lib/helpers";
      export const dynamic = "force-dynamic";
      export default function Page() {
        const [text, setText] = useState("");
        useEffect(() => {
          Promise.all([import(\`@/yarns/\${location.hash.slice(1)}\`), import(/* webpackIgnore: true */ "/gadget.js")])
            .then((modules) => setText([...modules.map((it) => it.default), order, compiled(), loud("a")].join()));
        }, []);
        return <h1>{text}</h1>;
      }`,

    "app/echo/route.ts": `export const dynamic = "force-static";
      const echo = async (request) => Response.json(await request.json()); export { echo as GET, echo as POST };`,
    "app/down/route.ts": `export const revalidate = 60;
      export const GET = () => new Response("", { status: process.env.NEXT_PHASE ? 503 : 200 });`,
    "app/odd/route.ts": `import { revalidatePath, revalidateTag } from "next/cache"; import { cookies } from "next/headers";
      export async function POST() {
        for (const path of ["orders", "", "/" + "p".repeat(1100)]) revalidatePath(path);
        revalidateTag(7, "max");
        (await cookies()).set("kind", "jar");
        const reply = await fetch("${upstream}", { next: { revalidate: 9, tags: ["good", undefined, "t".repeat(257)] } });
        return new Response(await reply.text(), { headers: { "set-cookie": "kind=reply" } });
      }`,
    "pages/_app.jsx": `import { useEffect } from "react";
      export default function App({ Component }) { useEffect(() => void (location.hash && null.fails), []); return <Component />; }`,
    "pages/old.jsx": `import { useSelectedLayoutSegment, useSelectedLayoutSegments } from "next/navigation";
      export default () => <p>{JSON.stringify([useSelectedLayoutSegment(), useSelectedLayoutSegments()])}</p>;`,
  },
  { name: "site #1" },
);
const dev = await serveInDevelopment(app.root);
async function json(path: string, init?: RequestInit) {
  const built = await (await app.fetch(path, init)).json();
  expect(await (await fetch(dev.origin + path, init)).text(), "under selvage dev").toBe(JSON.stringify(built));
  return built;
}
const browser = await launchBrowser();
atEnd(() => browser.close());

test.each([
  ["/yarn?name=wool", Array(4).fill("wool")],
  ["/yarn?name=wool.ts", Array(4).fill("wool")],
  ["/yarn?name=silk", Array(4).fill("silk")],
  ["/yarn?name=../words/de.json", Array(4).fill("MODULE_NOT_FOUND")],
  ["/word?name=de/at", ["servus", "servus"]],
  ["/tongue?name=sv", ["hej", "tjena"]],
  ["/context", [["./de.json"], ["hallo", "servus"]]],
])("a computed path finds its module: %s", async (path, expected) => {
  expect(await json(path)).toEqual(expected);
});

test("an import may be ignored, optional, only resolved or made with createRequire", async () => {
  expect(await json("/absent")).toEqual([true, "MODULE_NOT_FOUND", "MODULE_NOT_FOUND", true, "hallo"]);
});

test("CommonJS packages behave as on Node", async () => {
  expect(await json("/commonjs")).toEqual(["compiled", [3, "marked"], "MODULE_NOT_FOUND", "table", "function", [3, 3]]);
});

test("a package is its build for Node, unless that cannot run here", async () => {
  expect(await json("/conditions")).toEqual(["node", "workers", "workers"]);
});

test("imports mean what they mean in Next.js", async () => {
  const expected = ["tsx", 4, 34, "sharp", "noted", "semantics/route.js", "Infinity", "/a?b", "/cart"];
  expect(await json("/semantics")).toEqual(expected);
});

test("a folder whose package.json leads nowhere is its index", async () => {
  expect(await json("/copied")).toBe("index");
});

test("a file whose path passes through a variable or an argument is in the Worker", async () => {
  expect(await json("/read?name=first")).toEqual(["Dear", "Yours"]);
});

test("on the server, modules run in the order of their imports", async () => {
  expect(await json("/order")).toBe("in order");
});

test("transpilePackages, modularizeImports and optimizePackageImports apply", async () => {
  for (const { origin } of [app, dev]) {
    const html = await (await fetch(`${origin}/kits`)).text();
    expect(html.replaceAll("<!-- -->", "")).toContain("<p><b>badge</b>moonlabel</p>");
  }
});

test("the browser gets the same", async () => {
  const page = await browser.newPage();
  for (const { origin } of [app, dev]) {
    await page.goto(`${origin}/browser#silk`);
    await expect.poll(() => page.textContent("h1")).toBe("silk,gadget,in order,compiled,A");
  }
});

test("a handler with a POST, or one that fails in the build, is left to each request", async () => {
  expect(await json("/echo", { method: "POST", body: "[1]" })).toEqual([1]);
  expect((await app.fetch("/down")).status).toBe(200);
  expect(app.output).toMatch(/\/down +dynamic +uses status 503 in the build/);
});

test("an odd tag or path is a warning, and a reply's cookie replaces that of cookies()", async () => {
  const response = await app.fetch("/odd", { method: "POST" });
  expect(await response.text()).toBe("reached");
  expect(response.headers.getSetCookie().at(-1)).toBe("kind=reply; Path=/");
  await expect.poll(app.logs).toMatch(/revalidatePath\(\): the path must start with "\/".*"orders"/);
});

test("pages/ has no layout segments, and shows its router to scripts", async () => {
  const page = await browser.newPage();
  await page.goto(`${app.origin}/old`);
  expect(await page.textContent("p")).toBe("[null,null]");
  await expect.poll(() => page.evaluate("window.next?.router?.pathname")).toBe("/old");
});

test("an _app that throws in the browser leaves a message, not a blank page", async () => {
  const page = await browser.newPage();
  await page.goto(`${app.origin}/old#fail`);
  await expect.poll(() => page.innerText("body")).toBe("An unexpected error has occurred.");
});

test("the build warns of all that it could not follow, and of nothing else", () => {
  expect(app.output.match(/^Warning: .*/gm)?.sort()).toEqual([
    expect.stringMatching(/app\/browser\/page.tsx: `dynamic` has no effect in a "use client" file/),
    expect.stringMatching(/app\/unknown\/route.ts:4: the build cannot tell which module this import\(\) loads.*Start/),
    expect.stringMatching(
      /drivers\/index.js:1: the import "absent-driver" of the package drivers .*Install absent-driver/,
    ),
  ]);
});
