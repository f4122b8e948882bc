import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout, ROOT_LAYOUT, selvage, writeApp } from "../../support/app.ts";

const TROUBLED = {
  ...ROOT_LAYOUT,
  "tsconfig.json": `{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }`,
  "next.config.js": `module.exports = { cacheHandler: "./redis.js" };`,
  "app/page.tsx": `import "@/lib/store";\nimport { useOffline } from "next/offline";\nimport type { Sharp } from "sharp";\nimport { Face } from "next/dist/compiled/@next/font"; export type Faces = Face[];\nexport default () => null;`,
  "lib/store.ts": `import fs from "node:fs/promises";\nimport { exec } from "child_process";\nimport "addon";\nimport "sqlite3"; import "bcrypt"; eval("1");\nfs.readFile("data.json");\nfs.writeFile(name, "");\nfs.writeFile("/tmp/a", "");`,
  "node_modules/addon/package.json": `{ "name": "addon", "gypfile": true }`,
  "scripts/seed.ts": `import "better-sqlite3";`,
};

test("check names each problem with its place and remedy, and builds nothing", async () => {
  const root = writeApp(TROUBLED);
  const { code, output } = await selvage(root, ["check"]);
  expect(output.trim().split("\n")).toEqual([
    expect.stringMatching(/^- next.config.js: `cacheHandler` is not supported/),
    expect.stringMatching(/^- app\/page.tsx:2: "next\/offline" is not supported. Listen/),
    expect.stringMatching(/^- lib\/store.ts:2: "child_process" does not work on Workers/),
    expect.stringMatching(/^- lib\/store.ts:3: "addon" is a native module/),
    expect.stringMatching(/^- lib\/store.ts:4: "sqlite3" .* Use D1/),
    expect.stringMatching(/^- lib\/store.ts:5: readFile\(\) reads a file that is not in the Worker/),
    expect.stringMatching(/^- lib\/store.ts:6: writeFile\(\) writes a file/),
    "Found 7 problems.",
  ]);
  expect([code, existsSync(join(root, ".selvage"))]).toEqual([1, false]);
});

test.each([
  [
    `import "absent";`,
    /^- node_modules\/kit\/index.js:1: the import "absent" of the package kit cannot be found. Install absent/,
  ],
  [
    `import "next/dist/unheard-of";`,
    /^- node_modules\/kit\/index.js.*: selvage has no module "next\/dist\/unheard-of"/,
  ],
  [
    `import { gone } from "./part.js"; gone();`,
    /^- node_modules\/kit\/index.js:1: "gone" is not exported by ".\/part.js"/,
  ],
  [`require("./addon.node");`, /^- node_modules\/kit\/index.js:1: .* is a native module/],
])("check looks into packages: %s", async (code, message) => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "app/page.tsx": `import "kit"; export default () => null;`,
    "node_modules/kit/package.json": `{ "name": "kit" }`,
    "node_modules/kit/index.js": code,
    "node_modules/kit/part.js": "export const part = 1;",
    "node_modules/kit/addon.node": "",
  });
  expect(await selvage(root, ["check"])).toEqual({ code: 1, output: expect.stringMatching(message) });
});

test("check does not ask for the removal of an option that a plugin has added", async () => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "plugin.js": `module.exports = (config) => ({ ...config, experimental: { tunesPlugin: true } });`,
    "next.config.js": `module.exports = require("./plugin")({});`,
  });
  const { output } = await selvage(root, ["init"]);
  expect(output).toContain("`experimental.tunesPlugin`, which a plugin adds, has no effect");
  expect(output).not.toMatch(/remove/i);
});

test("init runs the check, and succeeds all the same", async () => {
  expect(await selvage(writeApp(TROUBLED), ["init"])).toEqual({
    code: 0,
    output: expect.stringContaining("Found 7 problems."),
  });
});

test("files that the build includes are no problem, and neither is the example", async () => {
  const page = `import { readdirSync } from "fs"; import path from "path"; export default () => readdirSync(path.join(process.cwd(), "posts"));`;
  for (const root of [
    writeApp({ ...ROOT_LAYOUT, "app/page.tsx": page, "posts/a.md": "" }),
    join(checkout, "example"),
  ]) {
    expect(await selvage(root, ["check"])).toEqual({
      code: 0,
      output: "Found nothing that will not work on Workers.\n",
    });
  }
});

test("build --analyze shows what fills the Worker, and which route loads a client component", async () => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "app/light/page.tsx": "export default () => null;",
    "app/heavy/page.tsx": `import { Chart } from "./a&b"; export default () => <Chart />;`,
    "app/heavy/a&b.tsx": `"use client"; export const Chart = () => "${"x".repeat(20_000)}";`,
  });
  expect((await selvage(root, ["build", "--analyze"])).output).toContain(".selvage/analysis.html");
  const sections = readFileSync(join(root, ".selvage/analysis.html"), "utf8").split("<details");
  const section = (title: string) => sections.find((text) => text.includes(`<summary>${title}`));
  expect(section("All scripts")).toContain("<td>react-dom<td>");
  expect(section("Loaded at start-up")).not.toContain("react");
  expect(section("/heavy")).toMatch(/app\/heavy\/a&#38;b.tsx<td>(19|20)\.\d kB/);
  expect(section("/light")).not.toContain("app/heavy");
});

test.each([
  ["14.1.3", true],
  ["14.2.0", false],
])("check says whether a static redirect will differ from that of Next.js %s", async (next, differs) => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "package.json": JSON.stringify({ name: "site", dependencies: { next } }),
    "app/page.jsx": 'import { redirect } from "next/navigation";\nexport default () => redirect("/home");',
  });
  const { output } = await selvage(root, ["init"]);
  expect(output.includes("app/page.jsx:2: where this page is static, redirect() answers 307")).toBe(differs);
});
