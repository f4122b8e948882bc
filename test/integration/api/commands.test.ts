import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atEnd, checkout, ROOT_LAYOUT, selvage, writeApp, writeFiles } from "../../support/app.ts";

const TYPED = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: { strict: true, skipLibCheck: true, module: "preserve", jsx: "react-jsx" },
  }),
  "app/route.ts": `const count: number = "one"; export const GET = () => Response.json(count);`,
};

test("a type error stops a deploy and a build that asks for it, and nothing else", async () => {
  const root = writeApp(TYPED);
  await selvage(root, ["init"]);
  expect(readFileSync(join(root, "wrangler.jsonc"), "utf8")).toContain("selvage build --typecheck-deploys");
  const asked = await selvage(root, ["build", "--typecheck"]);
  expect([asked.code, asked.output]).toEqual([
    1,
    expect.stringMatching(/app\/route\.ts\(1,7\).*\n.*ignoreBuildErrors/),
  ]);
  expect(existsSync(join(root, ".selvage/worker"))).toBe(false);

  const under = async (command) =>
    (await selvage(root, ["build", "--typecheck-deploys"], { WRANGLER_COMMAND: command })).code;
  expect([await under("deploy"), await under("dev")]).toEqual([1, 0]);
  writeFiles(root, { "next.config.js": "module.exports = { typescript: { ignoreBuildErrors: true } };" });
  expect(await under("deploy")).toBe(0);
});

test("init leaves the check out for an app that ignores type errors, and typegen writes the types", async () => {
  const root = writeApp({
    ...TYPED,
    "next.config.js": "module.exports = { typescript: { ignoreBuildErrors: true } };",
  });
  await selvage(root, ["typegen"]);
  expect(readFileSync(join(root, "next-env.d.ts"), "utf8")).toContain('"/": {');
  await selvage(root, ["init"]);
  expect(readFileSync(join(root, "wrangler.jsonc"), "utf8")).not.toContain("typecheck");
});

test.each([
  [["dev", "--experimental-https"], "--experimental-https is not supported. Run `wrangler dev --local-protocol https`"],
  [["telemetry"], "selvage has no command 'telemetry'"],
  [["dev", "--turbopack", "-H", "localhost", "-p", "many"], "--port many: this is no port"],
])("selvage %s is refused by name", async (args, message) => {
  expect(await selvage(writeApp({}), args)).toEqual({ code: 1, output: expect.stringContaining(message) });
});

test("start serves the last build, and makes no other", async () => {
  const root = writeApp({
    ...ROOT_LAYOUT,
    "next.config.js": "module.exports = { images: { unoptimized: true } };",
    "app/page.jsx": `import Image from "next/image"; export default () => <Image alt="first" src="/a.png" width={9} height={9} />;`,
  });
  await selvage(root, ["init"]);
  expect((await selvage(root, ["start"])).output).toContain("There is no build");
  expect((await selvage(root, ["build", "--webpack"])).code).toBe(0);
  writeFiles(root, { "app/page.jsx": `export default () => "second";` });
  mkdirSync(join(root, "node_modules/.bin"));
  symlinkSync(join(checkout, "build/bin.js"), join(root, "node_modules/.bin/selvage"));

  const env = { ...process.env, WRANGLER_SEND_METRICS: "false", CLOUDFLARE_CF_FETCH_ENABLED: "false", NO_COLOR: "1" };
  const server = spawn(process.execPath, [join(checkout, "build/bin.js"), "start", "-p", "0", "-H", "127.0.0.1"], {
    cwd: root,
    env,
  });
  atEnd(() => server.exitCode ?? new Promise((exited) => server.once("exit", exited).kill()));
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
  await expect.poll(() => output, { timeout: 60_000 }).toMatch(/Ready on \S+\s/);
  expect(await (await fetch(/Ready on (\S+)/.exec(output)[1])).text()).toMatch(/<img alt="first"[^>]* src="\/a\.png"/);
});
