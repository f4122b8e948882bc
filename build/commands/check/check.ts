import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import { globSync } from "tinyglobby";
import { findPathUses } from "../../features/read-files/path-uses.ts";
import { readProxyFile } from "../../features/requests/proxy-file.ts";
import { scanPublicFiles } from "../../features/requests/public-files.ts";
import { compileRules } from "../../features/requests/rules.ts";
import { BuildError } from "../../messages/build-error.ts";
import { CONVENTION_SUPPORT } from "../../project/module-support.ts";
import { supportOf } from "../../project/option-support.ts";
import { loadProject, type Project } from "../../project/project.ts";
import { readRoutes } from "../../routes/read.ts";
import { writeRouteTypes } from "../../routes/route-types.ts";
import { entriesOf, readModules } from "./app-modules.ts";
import { problemsIn } from "./source-rules.ts";

/** What will not work on Workers, found without a build. Each names its file and a remedy. */
export async function findProblems(root: string): Promise<string[]> {
  const problems: string[] = [];
  const note = (message: string) => void problems.push(message);
  async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      return void note(error.message);
    }
  }

  const project = await attempt(() => loadProject(root, note));
  if (!project) return problems;
  await attempt(() => compileRules(project));
  await attempt(() => scanPublicFiles(root, []));
  const routes = await attempt(() => readRoutes(project, note));
  if (routes) writeRouteTypes(project, routes.app);
  await attempt(() => readProxyFile(project));
  const modules = (await attempt(() => readModules(root, entriesOf(project, routes), note))) ?? [];
  const isAnyFileBundled =
    Object.keys(project.config.outputFileTracingIncludes).length > 0 ||
    modules.some(({ file }) => findPathUses(file, root).paths.length > 0);
  problems.push(...modules.flatMap((module) => problemsIn(module, root, isAnyFileBundled)), ...leftovers(project));
  return [...new Set(problems)];
}

function leftovers({ root, sourceDir }: Project): string[] {
  const inGo = globSync(["app/**/route.go", "proxy.go"], { cwd: sourceDir }).map(
    (name) =>
      `${relative(root, join(sourceDir, name))}: this file is not used. ${supportOf(CONVENTION_SUPPORT, "route.go")?.note}`,
  );
  const openNext = existsSync(join(root, "open-next.config.ts"))
    ? [
        "open-next.config.ts: this file is not used, and neither are the caches that it sets up. Delete it, and their bindings in the Wrangler config.",
      ]
    : [];
  return [...inGo, ...openNext];
}

/** Prints the problems, and says whether there were none. */
export async function check(root: string): Promise<boolean> {
  const problems = await findProblems(root);
  for (const problem of problems) console.log(`- ${problem.replaceAll("\n", "\n  ")}`);
  const count = problems.length === 1 ? "1 problem" : `${problems.length} problems`;
  console.log(problems.length === 0 ? "Found nothing that will not work on Workers." : `Found ${count}.`);
  return problems.length === 0;
}
