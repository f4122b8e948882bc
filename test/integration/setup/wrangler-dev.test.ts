import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atEnd, checkout, selvage, writeApp, writeFiles } from "../../support/app.ts";

async function wranglerDev(files) {
  const root = writeApp(files);
  mkdirSync(join(root, "node_modules/.bin"));
  symlinkSync(join(checkout, "build/bin.js"), join(root, "node_modules/.bin/selvage"));
  await selvage(root, ["init"]);
  const args = [join(checkout, "node_modules/wrangler/bin/wrangler.js"), "dev", "--port", "0", "--inspector-port", "0"];
  const child = spawn(process.execPath, args, { cwd: root, env: { ...process.env, NO_COLOR: "1" } });
  const server = { root, output: "", closed: once(child, "close") };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (server.output += text));
  atEnd(() => (child.kill(), server.closed));
  return server;
}

const route = (from) => `import { word } from "${from}"; export const GET = () => new Response(word);`;

test("a folder that came after init is watched, and a failed build ends with its cause", async () => {
  const server = await wranglerDev({ "app/route.ts": route("./word"), "app/word.ts": 'export const word = "first";' });
  const slowly = { timeout: 90_000 };
  const text = () => fetch(/Ready on (\S+)/.exec(server.output)[1]).then((reply) => reply.text());
  await expect.poll(text, slowly).toBe("first");
  writeFiles(server.root, { "hooks/word.ts": 'export const word = "second";', "app/route.ts": route("../hooks/word") });
  await expect.poll(text, slowly).toBe("second");
  writeFiles(server.root, { "hooks/word.ts": "export const word = ;" });
  await expect.poll(() => server.output, slowly).toMatch(/hooks\/word\.ts:1[^]*was not found/);
  writeFiles(server.root, { "hooks/word.ts": 'export const word = "third";' });
  await expect.poll(text, slowly).toBe("third");
  expect(server.output).not.toMatch(/selvage init|NonZeroExitError|ChildProcess/);
});

test("a first build that fails ends Wrangler, a few lines after the cause", async () => {
  const server = await wranglerDev({ "app/route.ts": route("./absent") });
  expect((await server.closed)[0]).toBe(1);
  expect(server.output.trim().split("\n").slice(-30).join("\n")).toContain('app/route.ts:1: the import "./absent"');
});
