import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { ROOT_LAYOUT, selvage, temporaryFolder, writeApp, writeFiles } from "../../support/app.ts";
import { serveBuilt } from "../../support/server.ts";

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

test("an app of OpenNext with a wrangler.toml runs after init, and nothing of the user's is lost", async () => {
  const toml = `# The shop
    name = "shop"
    main = ".open-next/worker.js"
    compatibility_date = "2025-03-01"
    compatibility_flags = ["nodejs_compat", "global_fetch_strictly_public"]
    assets = { directory = ".open-next/assets", binding = "ASSETS" }
    build.command = "node -v && npx opennextjs-cloudflare build"
    vars.GREETING = "Hei"
    [[durable_objects.bindings]]
    name = "NEXT_CACHE_DO_QUEUE"
    class_name = "DOQueueHandler"
    [[migrations]]
    tag = "v1"
    new_sqlite_classes = ["DOQueueHandler"]
    [env.staging]
    main = ".open-next/worker.js"`;
  const scripts = {
    build: "next build",
    preview: "opennextjs-cloudflare build && opennextjs-cloudflare preview",
    deploy: "tsc && opennextjs-cloudflare build && opennextjs-cloudflare deploy -- --keep-vars",
    types: "wrangler types -c wrangler.toml",
  };
  const root = writeApp({
    "app/route.ts": "export const GET = () => new Response(process.env.GREETING);",
    "package.json": JSON.stringify({ scripts }, undefined, 4),
    "wrangler.toml": toml,
    "open-next.config.ts": "export default {};",
    ".wrangler/deploy/config.json": `{ "configPath": "../../dist/server/wrangler.json" }`,
  });
  const { output } = await selvage(root, ["init"]);
  for (const said of [scripts.deploy, "NEXT_CACHE_DO_QUEUE", "deletes DOQueueHandler", "open-next.config.ts: renamed"])
    expect(output).toContain(said);
  expect(read(root, "wrangler.toml.before-selvage")).toBe(toml);
  for (const name of ["wrangler.toml", "open-next.config.ts", ".wrangler/deploy/config.json"])
    expect([name, `${name}.before-selvage`].map((it) => existsSync(join(root, it)))).toEqual([false, true]);
  const moved = {
    preview: "wrangler dev",
    deploy: "tsc && wrangler deploy --keep-vars",
    types: "wrangler types -c wrangler.jsonc",
  };
  expect(read(root, "package.json")).toBe(JSON.stringify({ scripts: { ...scripts, ...moved } }, undefined, 4));
  expect(read(root)).toContain("// The shop");
  expect(parse(read(root))).toMatchObject({
    build: { command: "node -v && npx selvage build" },
    migrations: [{ tag: "v1" }, { deleted_classes: ["DOQueueHandler"] }, { tag: "selvage-3" }],
    env: { staging: { main: ".selvage/worker/index.js" } },
  });
  expect((await selvage(root, ["init"])).output).not.toMatch(/updated|created|renamed|replaced/);
  await selvage(root, ["build"]);
  expect(await (await serveBuilt(root)).text("/")).toBe("Hei");
});

test("what the build script runs around next build still runs, and what it writes ships", async () => {
  const scripts = {
    prebuild: "node step.cjs word.js \"export default 'made'\"",
    build: "npm run build:next && node step.cjs public/feed.txt feed",
    "build:next": "NEXT_PUBLIC_MARK=set next build --turbopack",
    postbuild: "cp -r .next/static elsewhere",
    deploy: "./ship.sh",
  };
  const root = writeApp({
    "package.json": JSON.stringify({ scripts }),
    "step.cjs": `const fs = require("fs"); fs.writeFileSync(...process.argv.slice(2)); fs.appendFileSync("steps.log", "x");`,
    "public/robots.txt": "",
    "app/route.ts": `import word from "../word.js"; export const GET = () => new Response(word + process.env.NEXT_PUBLIC_MARK);`,
  });
  expect((await selvage(root, ["init"])).output).toContain("`npm run postbuild` will not run");
  expect(parse(read(root, "package.json")).scripts).toEqual({ ...scripts, preview: "wrangler dev" });
  expect(parse(read(root)).build.command).toBe("npx selvage build --with-scripts");
  // One run of `wrangler dev` builds twice here, and runs the steps once.
  for (const _ of [1, 2]) {
    const { code, output } = await selvage(root, ["build", "--with-scripts"], { WRANGLER_COMMAND: "dev" });
    expect(code, output).toBe(0);
  }
  expect(read(root, "steps.log")).toBe("xx");
  const app = await serveBuilt(root);
  expect([await app.text("/"), await app.text("/feed.txt")]).toEqual(["madeset", "feed"]);
});

test("advice names the app's package manager", async () => {
  const root = writeApp({ ...ROOT_LAYOUT, "../pnpm-lock.yaml": "" });
  expect((await selvage(root, ["init"])).output).toContain("`pnpm exec wrangler dev`");
  expect(parse(read(root)).build.command).toBe("pnpm exec selvage build");
});

test("the Images binding is added once the app uses next/image", async () => {
  const root = writeApp(ROOT_LAYOUT);
  await selvage(root, ["init"]);
  expect(parse(read(root)).images).toBeUndefined();
  writeFiles(root, { "ui/logo.tsx": 'export { default } from "next/image";' });
  await selvage(root, ["init"]);
  expect(parse(read(root)).images).toEqual({ binding: "IMAGES" });
});

test("under an older config, a build under wrangler dev names a folder that came after init", async () => {
  const root = writeApp({ "app/route.ts": "export const GET = () => new Response();" });
  await selvage(root, ["init"]);
  const config = parse(read(root));
  config.build.watch_dir = config.build.watch_dir.filter((path) => !path.startsWith(".selvage"));
  writeFiles(root, { "hooks/use-cart.ts": "", "wrangler.jsonc": JSON.stringify(config) });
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

test("a step after the build can read the prerendered pages and their list in .next/", async () => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "package.json": JSON.stringify({ scripts: { build: "next build", postbuild: "node index.js .next/server/app" } }),
    "app/guide/page.tsx": "export default () => <h1>Guide</h1>;",
    "index.js": `const page = require("fs").readFileSync(process.argv[2] + "/guide.html", "utf8");
      console.log("Read", page.match(/^<!DOCTYPE.*<h1>(.*)<.h1>/)[1], Object.keys(require("./.next/prerender-manifest.json").routes));`,
  });
  expect((await selvage(root, ["build", "--with-scripts"])).output).toContain("Read Guide [ '/guide' ]");
});
