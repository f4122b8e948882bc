import { existsSync } from "node:fs";
import { join } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { packageFile } from "../bundle/package-files.ts";
import type { Project } from "../config/project.ts";
import { readText } from "../config/read-text.ts";
import { SourceFile } from "../config/source-file.ts";
import { BuildError } from "../errors.ts";

const OWN_WORKER = "virtual:selvage/own-worker";

/** The app's own Worker entry, if it has one. */
export function findOwnWorker({ root, sourceDir }: Project): string | undefined {
  const candidates = [root, sourceDir].flatMap((folder) =>
    ["ts", "js", "mjs"].map((end) => join(folder, `selvage.worker.${end}`)),
  );
  const path = candidates.find(existsSync);
  if (!path) return undefined;
  const { name, exportNames } = new SourceFile(root, path, readText(path));
  if (exportNames.includes("default")) return normalizePath(path);
  throw new BuildError(
    `${name}: this file has no default export. Import app from "selvage/worker", and add \`export default { fetch: app.fetch }\`.`,
  );
}

export function workerEntryOf(project: Project): string {
  return packageFile(findOwnWorker(project) ? "worker/cloudflare/custom-entry.ts" : "worker/entry.ts");
}

/** The modules through which an app reaches the platform. */
export function platformModules(project: Project): Plugin {
  const paths: Record<string, string | undefined> = {
    [OWN_WORKER]: findOwnWorker(project),
    "selvage/worker": packageFile("worker/cloudflare/public.ts"),
    "@opennextjs/cloudflare": packageFile("worker/cloudflare/open-next.ts"),
  };
  return {
    name: "selvage:platform-modules",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name !== "client",
    resolveId: {
      filter: { id: new RegExp(`^(${Object.keys(paths).join("|")})$`) },
      handler: (source) => paths[source],
    },
  };
}
