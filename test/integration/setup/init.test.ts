import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, temporaryFolder, writeApp, writeFiles } from "../../support/app.ts";

const read = (root: string, name = "wrangler.jsonc") => readFileSync(join(root, name), "utf8");

test("a second run changes nothing", async () => {
  const root = writeApp({ ...ROOT_LAYOUT, ".gitignore": "node_modules\r\n/.wrangler/" });
  await selvage(root, ["init"]);
  const first = read(root);
  expect((await selvage(root, ["init"])).output).toContain("wrangler.jsonc: up to date");
  expect(read(root)).toBe(first);
  expect(read(root, ".gitignore")).toBe("node_modules\r\n/.wrangler/\r\n.selvage\r\n.dev.vars*\r\nnext-env.d.ts\r\n");
});

test("an existing config keeps its comments and bindings, and each replaced value is named", async () => {
  const config = `{
    // The shop
    "name": "shop",
    "main": ".open-next/worker.js",
    "kv_namespaces": [{ "binding": "CARTS", "id": "abc" }], // Carts
    "migrations": [{ "tag": "v1", "new_sqlite_classes": ["Room"] }],
    "env": { "staging": {} },
  }`;
  const root = writeApp({ ...ROOT_LAYOUT, "wrangler.jsonc": config });
  expect((await selvage(root, ["init"])).output).toContain('main was ".open-next/worker.js"');
  expect(read(root)).toMatch(/\/\/ The shop[^]*\/\/ Carts/);
  const written = parse(read(root));
  expect(written).toMatchObject({
    name: "shop",
    compatibility_flags: ["global_fetch_strictly_public"],
    kv_namespaces: [{ binding: "CARTS", id: "abc" }, { binding: "SELVAGE_CACHE" }],
    migrations: [{ tag: "v1" }, { new_sqlite_classes: expect.arrayContaining(["SelvageLedger"]) }],
    env: { staging: { kv_namespaces: [{ binding: "SELVAGE_CACHE" }] } },
  });
  expect(written.exports).toBeUndefined();
});

test("the Images binding is added once the app uses next/image", async () => {
  const root = writeApp(ROOT_LAYOUT);
  await selvage(root, ["init"]);
  expect(parse(read(root)).images).toBeUndefined();
  writeFiles(root, { "ui/logo.tsx": 'export { default } from "next/image";' });
  await selvage(root, ["init"]);
  expect(parse(read(root)).images).toEqual({ binding: "IMAGES" });
});

test("a build under wrangler dev names a folder that came after init", async () => {
  const root = writeApp({ "app/route.ts": "export const GET = () => new Response();" });
  await selvage(root, ["init"]);
  writeFiles(root, { "hooks/use-cart.ts": "" });
  expect((await selvage(root, ["build"], { WRANGLER_COMMAND: "dev" })).output).toContain(
    "Wrangler does not watch hooks,",
  );
});

test("a config that cannot be read is left as it is", async () => {
  const root = writeApp({ ...ROOT_LAYOUT, "wrangler.jsonc": `{\n  "name" "shop"\n}` });
  expect(await selvage(root, ["init"])).toEqual({
    code: 1,
    output: expect.stringContaining("wrangler.jsonc:2: this is not valid JSON"),
  });
  expect(read(root)).toBe(`{\n  "name" "shop"\n}`);
});

test("a folder without an app is refused", async () => {
  expect(await selvage(temporaryFolder(), ["init"])).toEqual({
    code: 1,
    output: expect.stringContaining("no app/ or src/app/"),
  });
});
