import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { pathInWorker } from "../../bundling/spelling.ts";
import { findPathUses } from "../../features/read-files/path-uses.ts";
import { filesAt } from "../../features/read-files/read-files.ts";
import type { Project } from "../../project/project.ts";
import { readRoutes } from "../../routes/read.ts";
import { entriesOf, readModules } from "../check/app-modules.ts";

/** The files and folders that the app reads below `process.cwd()`. workerd needs them before any module has loaded. */
export function findReadPaths(project: Project): string[] {
  // The overlay reports a broken file when it is loaded.
  const ignore = () => {};
  const modules = readModules(project, entriesOf(project, readRoutes(project, ignore)), ignore);
  return modules.flatMap(({ file }) => findPathUses(file, project.root).paths);
}

export function asWorkerModules(project: Project, paths: string[]) {
  return filesAt(project, paths).map((file) => ({
    type: "Data" as const,
    path: join(project.root, relative("/bundle", pathInWorker(project.root, file))),
    contents: readFileSync(file),
  }));
}
