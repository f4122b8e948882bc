import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { globSync } from "tinyglobby";
import { namedContent } from "../../features/read-files/named-content.ts";
import { findPathUses, missingReads } from "../../features/read-files/path-uses.ts";
import { readProxyFile } from "../../features/requests/proxy-file.ts";
import { scanPublicFiles } from "../../features/requests/public-files.ts";
import { compileRules } from "../../features/requests/rules.ts";
import { BuildError } from "../../messages/build-error.ts";
import { CONVENTION_SUPPORT } from "../../project/support/module-support.ts";
import { supportOf } from "../../project/support/option-support.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import { loadProject, type Project } from "../../project/project.ts";
import { findWranglerFile } from "../../project/wrangler/wrangler-file.ts";
import { readRoutes } from "../../routes/read.ts";
import { writeRouteTypes } from "../../routes/route-types.ts";
import { entriesOf, readModules } from "./app-modules.ts";
import { problemsIn } from "./source-rules.ts";

/** "source" reads the app's own files. "bundles" also compiles them with their packages, as the build would. */
type Depth = "source" | "bundles";

/** What will not work on Workers. Each names its file and a remedy. */
async function findProblems(root: string, depth: Depth): Promise<string[]> {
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
  if (routes) writeRouteTypes(project, routes);
  await attempt(() => readProxyFile(project));
  const modules = (await attempt(() => readModules(project, entriesOf(project, routes), note))) ?? [];
  const uses = modules.map(({ file }) => findPathUses(file, root));
  const isAnyFileBundled =
    uses.some(({ paths }) => paths.length > 0) ||
    namedContent(
      root,
      uses,
      modules.map(({ file }) => file.path),
    ).length > 0;
  for (const [index, module] of modules.entries())
    problems.push(...problemsIn(module, root, missingReads(project, module.file, uses[index]!, isAnyFileBundled)));
  problems.push(...leftovers(project));
  if (depth === "bundles" && routes) {
    // The bundler would only say the same about these files in other words.
    const named = new Set(problems.map((problem) => problem.split(":")[0]));
    const found = await tryBundling(project);
    problems.push(...found.filter((problem) => !/^[^:\s]+:\d/.test(problem) || !named.has(problem.split(":")[0])));
  }
  return [...new Set(problems)];
}

async function tryBundling(project: Project): Promise<string[]> {
  const [{ setUp }, { bundle }] = await Promise.all([import("../../assembly/setup.ts"), import("../bundle.ts")]);
  const problems: string[] = [];
  const folder = mkdtempSync(join(tmpdir(), "selvage-check-"));
  const folders = { workerDir: join(folder, "worker"), assetsDir: join(folder, "assets") };
  try {
    await bundle(
      await setUp(project, { ...folders, startedAt: Date.now(), warn: (it) => problems.push(it), isTrial: true }),
    );
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    problems.push(...error.message.split(/\n\n(?=\S+: )/));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return problems;
}

function adviseOnHyperdrive(root: string): void {
  const file = findWranglerFile(root);
  if (!file || !readFileSync(file, "latin1").match(/\bhyperdrive\b/)) return;
  console.log(
    "Note: Hyperdrive keeps query results for a minute, so a page that is rendered after a write can hold old rows. Unless that is acceptable, run `wrangler hyperdrive update ID --caching-disabled`.",
  );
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
export async function check(root: string, depth: Depth): Promise<boolean> {
  const problems = await findProblems(root, depth);
  for (const problem of problems) console.log(`- ${problem.replaceAll("\n", "\n  ")}`);
  adviseOnHyperdrive(root);
  const count = problems.length === 1 ? "1 problem" : `${problems.length} problems`;
  if (problems.length > 0) console.log(`Found ${count}.`);
  else if (depth === "bundles") console.log("Found nothing that will not work on Workers.");
  if (depth === "source")
    console.log(
      `Only the app's own source was read. \`${packageManagerOf(root).exec} selvage check\` looks into its packages too.`,
    );
  return problems.length === 0;
}
