import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildApp, ROOT_LAYOUT, selvage, writeApp, writeFiles } from "../../support/app.ts";

const PAGE = "export default () => <p>page</p>;";
const SITE = { ...ROOT_LAYOUT, "app/page.tsx": PAGE };
const clientImporting = (module) => ({ "app/page.tsx": `"use client"; import ${JSON.stringify(module)}; ${PAGE}` });

function expectRefusal({ code, output }, message) {
  expect(output).toMatch(message);
  expect(output).not.toMatch(/\n\s+at /);
  expect(code).toBe(1);
}

test.each([
  [
    "two pages on one URL",
    { "app/(a)/page.tsx": PAGE },
    /app\/\(a\)\/page.tsx: app\/page.tsx already answers \/.*Move or delete/,
  ],
  [
    "two spellings of one param",
    { "app/[a]/page.tsx": PAGE, "app/[b]/page.tsx": PAGE },
    /app\/\[b\]\/page.tsx: app\/\[a\]\/page.tsx already/,
  ],
  ["a page and a handler", { "app/route.ts": "" }, /app\/route.ts: app\/page.tsx already answers/],
  [
    "an optional catch-all beside its parent's page",
    { "app/[[...all]]/page.tsx": PAGE },
    /app\/page.tsx already answers/,
  ],
  [
    "a catch-all that is not last",
    { "app/[...all]/edit/page.tsx": PAGE },
    /edit\/page.tsx: the catch-all .* must be last. Move "edit"/,
  ],
  ["a repeated param", { "app/[id]/x/[id]/page.tsx": PAGE }, /page.tsx: the param "id" appears twice.*Rename/],
  ["a marker above the root", { "app/(..)up/page.tsx": PAGE }, /climbs above the root/],
  [
    "a page with no default export",
    { "app/page.tsx": "export const Page = () => null;" },
    /app\/page.tsx: .*no default export. Export/,
  ],
  ["a syntax error", { "app/page.tsx": "\nexport default () => <p>;" }, /app\/page.tsx:2/],
  [
    "an import that does not exist",
    { "app/page.tsx": `import "./gone"; ${PAGE}` },
    /app\/page.tsx.*"\.\/gone" cannot be found/,
  ],
  [
    "server-only in a client module",
    { ...clientImporting("../secret"), "secret.ts": 'import "server-only";' },
    /secret.ts: .*"server-only", but a client/,
  ],
  [
    "a server API in a client module",
    clientImporting("next/headers"),
    /app\/page.tsx: "next\/headers" works only on the server/,
  ],
  [
    "a name that is used and not exported",
    {
      "app/page.tsx": `\nimport { gone } from "../lib"; export default () => gone();`,
      "lib.ts": `export * from "./part";`,
      "part.ts": "export {};",
    },
    /app\/page.tsx:2: "gone" is not exported by "..\/lib"/,
  ],
  [
    "a file in Latin-1 for a loader",
    {
      "next.config.js": `module.exports = { turbopack: { rules: { "*.mdx": ["@mdx-js/loader"] } } };`,
      "app/page.tsx": `export { default } from "./post.mdx";`,
      "app/post.mdx": Buffer.from("# caf\xe9", "latin1"),
    },
    /app\/post.mdx: this file is not UTF-8/,
  ],
  ["a module that we lack", clientImporting("next/amp"), /app\/page.tsx: selvage has no module "next\/amp"/],
])("%s stops the build", async (_, files, message) => {
  expectRefusal(await selvage(writeApp({ ...SITE, ...files }), ["build"]), message);
});

test("a failed prerender names every failing route, with the app's frames before those of packages", async () => {
  const page = `import { fail } from "failing";\nexport default () => [fail()];`;
  const root = writeApp({
    ...ROOT_LAYOUT,
    "app/a/page.tsx": page,
    "app/b/page.tsx": page,
    "app/c/page.tsx": `throw new Error("at load"); export default () => null;`,
    "node_modules/failing/index.js": `exports.fail = () => { throw new Error("in a package"); };`,
  });
  const report = (await selvage(root, ["build"])).output.split("Error: 3 routes could not be prerendered.")[1];
  expect(report).toMatch(
    /app\/a\/page.tsx: \/a .*\n.*in a package\n +at app\/a\/page.tsx:2.*\n +at node_modules\/failing/,
  );
  expect(report).toMatch(/app\/b\/page.tsx: \/b [^]*app\/c\/page.tsx: .*\n.*at load/);
});

test("a missing root layout stops the build", async () => {
  expectRefusal(
    await selvage(writeApp({ "app/page.tsx": PAGE }), ["build"]),
    /app\/page.tsx: .*no root layout. Add app\/layout.tsx/,
  );
});

test("a symlink loop in app/ stops the build", async () => {
  const root = writeApp(SITE);
  symlinkSync(join(root, "app"), join(root, "app/again"));
  expectRefusal(await selvage(root, ["build"]), /app\/again: this symbolic link leads to a folder that holds it/);
});

test("a failed build leaves the last good output in place", async () => {
  const { root } = await buildApp(SITE);
  const output = () => {
    const names = readdirSync(join(root, ".selvage"), { recursive: true, withFileTypes: true });
    return names.map((entry) => [
      entry.name,
      entry.isFile() && readFileSync(join(entry.parentPath, entry.name), "base64"),
    ]);
  };
  const good = output();
  writeFiles(root, { "app/page.tsx": 'export default () => { throw new Error("broken"); };' });
  expect((await selvage(root, ["build"])).code).toBe(1);
  expect(output()).toEqual(good);
});

test("the command line has help and a version, and refuses what it does not know", async () => {
  const root = writeApp({});
  expect((await selvage(root, ["--help"])).output).toMatch(/init.*\n(.*\n)*.*build/);
  expect((await selvage(root, ["--version"])).output).toMatch(/^\d+\.\d+\.\d+\n$/);
  expectRefusal(await selvage(root, ["build", "--fast"]), /Unknown option '--fast'/);
  expectRefusal(await selvage(root, ["bild"]), /Unknown command 'bild'/);
  expectRefusal(await selvage(root, ["build"]), /no app\/.* folder/);
});
