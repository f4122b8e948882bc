import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../messages/build-error.ts";
import { normalizePath } from "../normalize-path.ts";
import { packageFile } from "../package-files.ts";
import type { Project } from "../project.ts";
import { readText } from "../read-text.ts";
import { SourceFile } from "../source-file.ts";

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
  return packageFile(findOwnWorker(project) ? "worker/entries/own-worker.ts" : "worker/entries/worker.ts");
}
