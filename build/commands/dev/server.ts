import { join } from "node:path";
import { createServer, mergeConfig } from "vite";
import { setUp, type Setup } from "../../assembly/setup.ts";
import { viteConfig } from "../../assembly/vite-config.ts";
import { BuildError } from "../../messages/build-error.ts";
import { createWarn } from "../../messages/warnings.ts";
import { loadProject } from "../../project/project.ts";
import { OUTPUT_FOLDER } from "../../project/wrangler/required-config.ts";
import { devConfig, type DevOptions } from "./dev-config.ts";
import { librariesForBrowser } from "./libraries/for-browser.ts";
import { rememberPackages } from "./libraries/resolving.ts";
import { trackReadFiles } from "./workerd/read-files.ts";
import { relayToWorker } from "./workerd/relay.ts";
import type { Runtime } from "./workerd/runtime.ts";
import { verdicts } from "./verdicts.ts";
import { warmUp } from "./warm-up.ts";
import { watchProject } from "./watch.ts";
import { serveWorker } from "./workerd/worker-services.ts";

async function readProject(root: string): Promise<Setup> {
  const output = join(root, OUTPUT_FOLDER, "dev");
  const [startedAt, warn] = [Date.now(), createWarn()];
  const folders = { workerDir: join(output, "worker"), assetsDir: join(output, "assets") };
  return setUp(await loadProject(root, warn, "development"), { ...folders, startedAt, warn, isTrial: false });
}

async function start(setup: Setup, options: DevOptions, runtime: Runtime): Promise<void> {
  const { context, features } = setup;
  const workerUrl = () => runtime.ready;
  const first = [
    rememberPackages(),
    librariesForBrowser(),
    relayToWorker(context, workerUrl),
    verdicts(context, workerUrl),
  ];
  const server = await createServer(
    mergeConfig(viteConfig(context, [{ plugins: first }, ...features]), devConfig(setup, options)),
  );
  const readFiles = trackReadFiles(context.project);
  const supplyPackages = () => (readFiles.add(context.packageReads) ? startWorker() : undefined);
  const { modules, close, address, key } = await serveWorker(context, server, supplyPackages);
  const startWorker = (): Promise<URL> =>
    runtime.run({ address, key, workerEntry: context.workerEntry, files: readFiles.list() });

  // Settings go into every plugin, so a change to them needs a new server. Open tabs reload by themselves.
  async function restart(): Promise<void> {
    // First, because a config that does not load must not take the running server away.
    const next = await readProject(context.project.root);
    console.log("The settings changed. Restarting.");
    close();
    await server.close();
    await start(next, options, runtime);
  }

  watchProject(server, setup, readFiles, { restart, startWorker });
  const starting = Promise.all([startWorker(), server.listen()]);
  void warmUp(context, modules, server.environments.client);
  try {
    await starting;
  } catch (error) {
    throw new BuildError(`selvage dev could not start: ${(error as Error).message}`);
  }
  console.log(`Ready on ${server.resolvedUrls?.local[0] ?? server.resolvedUrls?.network[0]}`);
}

export async function serve(root: string, options: DevOptions, runtime: Runtime): Promise<void> {
  await start(await readProject(root), options, runtime);
}
