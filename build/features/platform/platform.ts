import type { Plugin } from "vite";
import type { BuildContext, Feature } from "../../bundling/context.ts";
import { findOwnWorker } from "../../project/own-worker.ts";
import { packageFile } from "../../project/package-files.ts";

const OWN_WORKER = "virtual:selvage/own-worker";

/** The modules through which an app reaches the platform. */
export function platform({ project }: BuildContext): Feature {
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
  return { plugins: [plugin] };
}
