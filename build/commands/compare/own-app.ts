// Builds and serves the app in the current folder twice: with its own Next.js, and with selvage.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { splitPath } from "../../../protocol/path.ts";
import { buildTrie, matchTrie } from "../../../protocol/route-trie.ts";
import { BuildError } from "../../messages/build-error.ts";
import { readBuildScript } from "../../project/build-script.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import { findPackage } from "../../project/dependencies/packages.ts";
import { findSourceDir, loadProject } from "../../project/project.ts";
import { findWranglerFile } from "../../project/wrangler/wrangler-file.ts";
import { readRoutes } from "../../routes/read.ts";
import { scriptEnvironment, STEPS_DONE_VARIABLE } from "../with-scripts.ts";
import type { Plan } from "./crawl.ts";

const START_MS = 20 * 60_000;

export interface Servers {
  origins: [string, string];
  plan: Omit<Plan, "limit">;
  stop(): Promise<void>;
}

async function freePort(): Promise<string> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return String(port);
}

/** Pages without params, which no link may lead to. A handler is not called unless a page links it: its GET may write. */
async function readPlan(root: string): Promise<Omit<Plan, "limit">> {
  const quiet = () => {};
  const project = await loadProject(root, quiet);
  const { graph, pages } = readRoutes(project, quiet);
  const { basePath, trailingSlash } = project.config;
  const records = [...graph.pages, ...(pages?.routes ?? []).filter(({ record }) => record.pages === "page")].map(
    ({ record }) => record,
  );
  const patterns = records.filter((it) => !("intercepts" in it && it.intercepts)).map(({ pattern }) => pattern);
  const fixed = patterns
    .map((it) => it.replace(/\/\[\[\.\.\..*/, "") || "/")
    .filter((it) => !/\[|^\/(_error|404|500)$/.test(it));
  const files = graph.metadataFiles
    .map(({ segments }) => `/${segments.join("/")}`)
    .filter((it) => /^\/(robots|manifest)\./.test(it));
  const trie = buildTrie(patterns.map((pattern) => ({ pattern })));
  return {
    start: `${basePath}/`,
    paths: [...fixed.map((it) => (it === "/" ? "" : it) + (trailingSlash ? "/" : "")), ...files].map(
      (it) => encodeURI(basePath + it) || "/",
    ),
    routeOf: (pathname) => matchTrie(trie, splitPath(pathname.slice(basePath.length) || "/") ?? [])?.pattern,
  };
}

export async function serveBoth(root: string, progress: (message: string) => void): Promise<Servers> {
  findSourceDir(root);
  const { add, exec } = packageManagerOf(root);
  const [next, wrangler] = [findPackage("next", root), findPackage("wrangler", root)];
  if (!next)
    throw new BuildError(
      `selvage compare needs the app's own Next.js. Run \`${add} next\`, or give it the URLs of two sites.`,
    );
  if (!wrangler || !findWranglerFile(root))
    throw new BuildError(`The app is not set up for Wrangler. Run \`${add} wrangler\` and \`${exec} selvage init\`.`);

  const children: ChildProcess[] = [];
  const isRunning = ({ exitCode, signalCode }: ChildProcess) => exitCode === null && signalCode === null;
  const kill = () => children.filter(isRunning).map((child) => (child.kill(), once(child, "exit")));
  const stop = async () => void (await Promise.all(kill()));
  process.once("exit", kill);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(2));

  // Reading the config changes `process.env`, so the servers get it as the user's shell had it.
  const env = { ...scriptEnvironment(root), [STEPS_DONE_VARIABLE]: "1" };
  function start(name: string, command: string, args: string[], shell = false) {
    const child = spawn(command, args, { cwd: root, env, shell, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (text) => (output = (output + text).slice(-6000)));
    children.push(child);
    return {
      child,
      failure: () => new BuildError(`${name} failed, so there is nothing to compare. It said:\n${output.trim()}`),
    };
  }

  async function serve(name: string, args: (port: string) => string[]): Promise<string> {
    const port = await freePort();
    const { child, failure } = start(name, process.execPath, args(port));
    const origin = `http://localhost:${port}`;
    for (const deadline = Date.now() + START_MS; isRunning(child) && Date.now() < deadline; await sleep(250)) {
      const answer = await fetch(`${origin}/_next/static/ready`, { signal: AbortSignal.timeout(5000) }).catch(
        () => undefined,
      );
      if (answer) return origin;
    }
    throw failure();
  }

  try {
    progress("Building with Next.js");
    const { before = [], build = "next build", after = [] } = readBuildScript(root) ?? {};
    const steps = [...before, build.replace(/\b(selvage|vinext|opennextjs-cloudflare) build/, "next build"), ...after];
    const building = start("The build with Next.js", steps.join(" && "), [], true);
    if ((await once(building.child, "close"))[0] !== 0) throw building.failure();
    const reference = await serve("`next start`", (port) => [join(next, "dist/bin/next"), "start", "--port", port]);
    progress("Building with selvage");
    const candidate = await serve("`wrangler dev`", (port) => [
      join(wrangler, "bin/wrangler.js"),
      "dev",
      "--port",
      port,
      "--inspector-port",
      "0",
    ]);
    return { origins: [reference, candidate], plan: await readPlan(root), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
