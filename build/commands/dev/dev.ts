import { join } from "node:path";
import { createServer, mergeConfig } from "vite";
import { setUp, type Setup } from "../../assembly/setup.ts";
import { viteConfig } from "../../assembly/vite-config.ts";
import { BuildError } from "../../messages/build-error.ts";
import { createWarn } from "../../messages/warnings.ts";
import { loadProject } from "../../project/project.ts";
import { OUTPUT_FOLDER } from "../../project/required-config.ts";
import { addressOf } from "../address.ts";
import { devConfig, type DevOptions } from "./dev-config.ts";
import { findReadPaths } from "./read-paths.ts";
import { relayToWorker } from "./relay.ts";
import { startRuntime } from "./runtime.ts";
import { verdicts } from "./verdicts.ts";
import { watchProject } from "./watch.ts";

async function readProject(root: string): Promise<Setup> {
  const output = join(root, OUTPUT_FOLDER, "dev");
  const [startedAt, warn] = [Date.now(), createWarn()];
  const folders = { workerDir: join(output, "worker"), assetsDir: join(output, "assets") };
  return setUp(await loadProject(root, warn, "development"), { ...folders, startedAt, warn, isTrial: false });
}

async function start(setup: Setup, options: DevOptions): Promise<void> {
  const { context, features } = setup;
  const relay = { plugins: [relayToWorker(context, () => runtime.ready), verdicts(context, () => runtime.ready)] };
  const server = await createServer(mergeConfig(viteConfig(context, [relay, ...features]), devConfig(setup, options)));

  // Settings go into every plugin, so a change to them needs a new server. Open tabs reload by themselves.
  async function restart(): Promise<void> {
    // First, because a config that does not load must not take the running server away.
    const next = await readProject(context.project.root);
    console.log("The settings changed. Restarting.");
    await Promise.all([server.close(), runtime.dispose()]);
    await start(next, options);
  }

  const readPaths = findReadPaths(context.project);
  const runtime = await startRuntime(context, server, readPaths, watchProject(server, setup, readPaths, restart));
  try {
    await runtime.ready;
    await server.listen();
  } catch (error) {
    await Promise.allSettled([server.close(), runtime.dispose()]);
    throw new BuildError(`selvage dev could not start: ${(error as Error).message}`);
  }
  console.log(`Ready on ${server.resolvedUrls?.local[0] ?? server.resolvedUrls?.network[0]}`);
}

export async function dev(root: string, flags: { port?: string; hostname?: string }): Promise<void> {
  const address = addressOf(flags);
  // Vite's plugins look for packages and config files from here.
  process.chdir(root);
  await start(await readProject(root), address);
}
