import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { globSync } from "tinyglobby";
import { BuildError } from "../messages/build-error.ts";
import { createWarn } from "../messages/warnings.ts";
import { FRAMEWORK_BUILD, NEXT_FOLDER_VARIABLE, readBuildScript } from "../project/build-script.ts";
import { shellVariables } from "../project/env-files.ts";
import { packageFile } from "../project/package-files.ts";
import { OUTPUT_FOLDER } from "../project/wrangler/required-config.ts";
import { IN_SCRIPT_VARIABLE, wranglerDevProcess } from "./under-wrangler.ts";

function binFolders(folder: string): string[] {
  return [join(folder, "node_modules/.bin"), ...(dirname(folder) === folder ? [] : binFolders(dirname(folder)))];
}

/** The steps of the app's build script have run already, around a build with Next.js. */
export const STEPS_DONE_VARIABLE = "SELVAGE_STEPS_DONE";

/** What a package manager gives a script. */
export function scriptEnvironment(root: string): NodeJS.ProcessEnv {
  const shell = shellVariables(root);
  const pathName = Object.keys(shell).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  return { ...shell, [pathName]: [...binFolders(root), shell[pathName]].join(delimiter) };
}

function runSteps(root: string, steps: string[]): void {
  const env = { ...scriptEnvironment(root), [IN_SCRIPT_VARIABLE]: "1" };
  const { status } = spawnSync(steps.join(" && "), { cwd: root, env, shell: true, stdio: "inherit" });
  if (status !== 0) throw new BuildError("package.json: a step of the build script failed. Its own message is above.");
}

function hasNewerPublicFiles(root: string): boolean {
  const builtAt = statSync(join(root, OUTPUT_FOLDER, "worker/index.js")).mtimeMs;
  return globSync("public/**", { cwd: root, absolute: true, dot: true }).some((it) => statSync(it).mtimeMs > builtAt);
}

/** Runs the app's `build` script, with selvage's build in the place of Next.js's. */
export function buildWithScripts(root: string, flags: string[]): void {
  const warn = createWarn();
  const script = readBuildScript(root) ?? {
    before: [],
    build: "next build",
    after: [],
    readsPages: false,
    leftOut: [],
  };
  const ours = [`"${process.execPath}"`, `"${packageFile("build/bin.js")}"`, "build", ...flags].join(" ");
  const build = script.build.replace(FRAMEWORK_BUILD, () => ours);
  // `export` and `cd` prepare the shell for the build.
  const buildAlone = [...script.before.filter((step) => /^(export|set|cd|source|\.) /.test(step)), build];

  if (process.env[STEPS_DONE_VARIABLE]) return runSteps(root, buildAlone);

  // A step that writes into a watched folder would start the next build, without end.
  const mark = join(root, ".wrangler/selvage-scripts");
  // Where there is no `ps`, all runs count as one.
  const run = process.env.WRANGLER_COMMAND === "dev" ? (wranglerDevProcess() ?? "unknown") : undefined;
  if (run && existsSync(mark) && readFileSync(mark, "utf8") === run) return runSteps(root, buildAlone);

  for (const step of script.leftOut)
    warn(`package.json: \`${step}\` does not run, because it needs files in .next/ that only Next.js writes.`);
  if (script.readsPages) process.env[NEXT_FOLDER_VARIABLE] = "1";
  runSteps(root, [...script.before, build, ...script.after]);
  if (script.after.length > 0 && hasNewerPublicFiles(root)) {
    console.log("A step after the build wrote into public/. Building again, so that those files ship.");
    runSteps(root, buildAlone);
  }
  if (!run) return;
  mkdirSync(dirname(mark), { recursive: true });
  writeFileSync(mark, run);
}
