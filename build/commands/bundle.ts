import { createBuilder, type Plugin } from "vite";
import type { Setup } from "../assembly/setup.ts";
import { viteConfig } from "../assembly/vite-config.ts";
import type { BuildContext } from "../bundling/context.ts";
import { isScan } from "../bundling/transforms.ts";
import { explainFailure } from "../messages/bundler-failure.ts";

const PROGRESS_GAP_MS = 5000;
const BUNDLES: Record<string, string> = { rsc: "server components", ssr: "HTML rendering", client: "the browser" };

/** Says what a long build is at. A short one stays quiet. */
function showProgress({ progress, startedAt, isTrial }: BuildContext): { plugin: Plugin; timer: NodeJS.Timeout } {
  let step = "Preparing";
  return {
    plugin: {
      name: "selvage:progress",
      buildStart() {
        step = `${isScan(this.environment) ? "Reading the modules" : "Bundling"} for ${BUNDLES[this.environment.name]}`;
      },
    },
    timer: setInterval(
      () => isTrial || progress(`${step} (${Math.round((Date.now() - startedAt) / 1000)} s)`),
      PROGRESS_GAP_MS,
    ),
  };
}

/** Writes the three bundles into the staging folders. */
export async function bundle({ context, features }: Setup): Promise<void> {
  const { plugin, timer } = showProgress(context);
  try {
    await (await createBuilder(viteConfig(context, [...features, { plugins: [plugin] }]))).buildApp();
  } catch (error) {
    throw explainFailure(error, context.project.root, context.imports.importersOf);
  } finally {
    clearInterval(timer);
  }
}
