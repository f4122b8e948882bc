import { basename, dirname } from "node:path";
import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import { findOwnWorker } from "../../project/wrangler/own-worker.ts";
import { packageFile } from "../../project/package-files.ts";
import { workersCacheSwitches } from "../../project/wrangler/workers-cache.ts";
import { findWranglerFile, readWranglerFile } from "../../project/wrangler/wrangler-file.ts";
import { startUpChunk } from "./start-up-chunk.ts";

const OWN_WORKER = "virtual:selvage/own-worker";

function refuseWorkersCache(root: string): void {
  const file = findWranglerFile(root) ?? findWranglerFile(dirname(root));
  const [path] = file ? workersCacheSwitches(readWranglerFile(file)) : [];
  if (!file || !path) return;
  throw new BuildError(
    `${basename(file)}: ${path.join(".")} turns Workers Cache on. That cache hears of no invalidation and skips the proxy, so visitors would get old pages, and guarded ones. Set it to false, or run \`selvage init\`.`,
  );
}

/** The modules through which an app reaches the platform. */
export function platform({ project }: BuildContext): Feature {
  refuseWorkersCache(project.root);
  const paths: Record<string, string | undefined> = {
    [OWN_WORKER]: findOwnWorker(project),
    "selvage/worker": packageFile("worker/entries/selvage-worker.ts"),
    "@opennextjs/cloudflare": packageFile("worker/entries/open-next.ts"),
  };
  const plugin: Plugin = {
    name: "selvage:platform-modules",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name !== "client",
    resolveId: {
      filter: { id: new RegExp(`^(${Object.keys(paths).join("|")})$`) },
      handler: (source) => paths[source],
    },
  };
  return { plugins: [startUpChunk(), plugin] };
}
