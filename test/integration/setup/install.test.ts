import { spawn } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { atEnd, checkout, exec, ROOT_LAYOUT, temporaryFolder, writeFiles } from "../../support/app.ts";

const { devDependencies, files } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
const page = (text: string) => ({ "app/page.tsx": `export default () => <p>${text}</p>;` });

async function succeed(cwd: string, command: string, ...args: string[]) {
  const { code, output } = await exec(cwd, command, args);
  expect(code, output).toBe(0);
  return output;
}

/** Installs selvage from `source` into a new app, far from the checkout, and starts `wrangler dev`. */
async function installAndServe(source: string) {
  const root = temporaryFolder();
  const pinned = { react: "18.2.0", "react-dom": "18.2.0", wrangler: devDependencies.wrangler };
  writeFiles(root, {
    ...ROOT_LAYOUT,
    ...page("First"),
    "app/unread/route.ts": 'export const POST = () => new Response("Unread");',
    "package.json": JSON.stringify({ dependencies: { ...pinned, selvage: source } }),
  });
  await succeed(root, "npm", "install", "--prefer-offline", "--no-audit", "--allow-git=all");
  await succeed(root, "npx", "selvage", "init");

  const { NODE_ENV: _test, ...env } = process.env;
  const server = spawn("npx", ["wrangler", "dev", "--port=0", "--inspector-port=0"], {
    cwd: root,
    env,
    detached: true,
  });
  atEnd(() => process.kill(-server.pid, "SIGKILL"));
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (output += chunk));
  await expect.poll(() => output, { timeout: 120_000 }).toMatch(/Ready on .*http:/);
  const [origin] = /(?<=Ready on .*)http:\/\/[\w.]+:\d+/.exec(output);
  const home = () => fetch(origin).then((response) => response.text(), String);
  return { root, origin, home, restarts: () => output.match(/changed, restarting build/g)?.length ?? 0 };
}

test("installed from a tarball it serves an app, and each edit rebuilds once", { timeout: 400_000 }, async () => {
  const folder = temporaryFolder();
  await succeed(checkout, "npm", "pack", "--pack-destination", folder);
  const { root, origin, home, restarts } = await installAndServe(join(folder, readdirSync(folder)[0]));
  expect(await home()).toContain("<p>First</p>");
  expect(existsSync(join(root, "node_modules/next"))).toBe(false);
  expect(readFileSync(join(root, "node_modules/react/package.json"), "utf8")).toContain('"version": "18.2.0"');
  // One import cycle among its planned chunks makes the bundler split the entry into dozens, which slows a cold start.
  expect(
    readFileSync(join(root, ".selvage/worker/index.js"), "utf8").match(/(from|import)"\.\/chunks/g).length,
  ).toBeLessThan(12);

  // An answer that leaves a large body unread must still get through Wrangler's proxy.
  for (let round = 0; round < 10; round++) {
    for (const [path, status] of Object.entries({ "/unread": 200, "/absent": 404 })) {
      const response = await fetch(origin + path, { method: "POST", body: new Uint8Array(4_000_000) });
      await response.text();
      expect(response.status).toBe(status);
    }
  }

  const before = restarts();
  for (const text of ["Second", "Third"]) {
    writeFiles(root, page(text));
    await expect.poll(home, { timeout: 120_000 }).toContain(`<p>${text}</p>`);
  }
  expect(restarts() - before).toBe(2);
});

test("installed from a git URL it serves an app", { timeout: 400_000 }, async () => {
  // A repository of the working tree, so that changes count before they are committed.
  const repository = temporaryFolder();
  for (const name of ["package.json", ".gitignore", ...files].filter((it) => existsSync(join(checkout, it)))) {
    cpSync(join(checkout, name), join(repository, name), { recursive: true });
  }
  await succeed(repository, "git", "init");
  await succeed(repository, "git", "add", ".");
  await succeed(
    repository,
    "git",
    "-c",
    "user.name=Test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "-m",
    "Snapshot",
  );
  expect(await (await installAndServe(`git+file://${repository}`)).home()).toContain("<p>First</p>");
});

test("wrangler deploy --dry-run accepts the example", async () => {
  const output = await succeed(checkout, "wrangler", "deploy", "--dry-run", "--outdir", temporaryFolder());
  expect(output).toMatch(/SELVAGE_CACHE[^]*--dry-run: exiting now/);
});
