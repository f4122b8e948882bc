import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRecord } from "../../protocol/json.ts";
import { readManifest } from "./dependencies/manifest.ts";
import { packageManagerOf } from "./dependencies/package-manager.ts";

/** The call that builds the app, with its flags. */
export const FRAMEWORK_BUILD =
  /(?<![\w/.@-])(?:(?:npx|bunx|yarn|pnpm(?: exec)?|bun(?: --bun| run)?) (?:--bun )?)?(?:next|selvage|vinext|opennextjs-cloudflare) build(?: --?[\w=-]+)*(?![\w:-])/;
const STEP = /(?:"(?:\\.|[^"\\])*"|'[^']*'|\((?:[^()]|\([^()]*\))*\)|(?<!&)&(?!&)|[^&])+/g;
const RUNS_SCRIPTS =
  /^(?:(?:npm|pnpm|yarn|bun)(?: run(?:-script)?)?|node --run|run-s|npm-run-all(?: -s)?)((?: [\w:*.-]+)+)$/;
const READS_PAGES = /\.next\/server\/(app|pages)\b|\bnext-sitemap\b/;
const NEEDS_NEXT_OUTPUT = /(?<![\w-])\.next\b(?!\/server\/(app|pages)\b)|\bnext export\b/;
/** Has the build write its pages into `.next/`. */
export const NEXT_FOLDER_VARIABLE = "SELVAGE_NEXT_FOLDER";

/** The app's `build` script, as shell commands. */
export interface BuildScript {
  before: string[];
  /** The step that holds the build itself. It may set variables, or go through a tool such as `dotenv`. */
  build: string;
  after: string[];
  /** A step after the build reads the prerendered pages in `.next/`. */
  readsPages: boolean;
  /** Steps after the build that need more of `.next/` than that. */
  leftOut: string[];
}

/** Undefined if there is no such script, or if the build is hidden in a program of the app's own. */
export function readBuildScript(root: string): BuildScript | undefined {
  const { scripts: written } = readManifest(root);
  const scripts = new Map(Object.entries(isRecord(written) ? written : {}).map(([name, text]) => [name, String(text)]));
  const { run } = packageManagerOf(root);
  // Yarn 2 and later run no pre and post scripts.
  const hasHooks = !existsSync(join(root, ".yarnrc.yml"));

  function calledBy(step: string): string[] {
    const names = (RUNS_SCRIPTS.exec(step)?.[1]?.trim().split(" ") ?? []).flatMap((name) =>
      name.endsWith("*") ? [...scripts.keys()].filter((it) => it.startsWith(name.replace(/\*+$/, ""))) : [name],
    );
    return names.every((name) => scripts.has(name)) ? names : [];
  }

  const split = (name: string) => (scripts.get(name)?.match(STEP) ?? []).map((step) => step.trim());
  const holds = (pattern: RegExp, step: string, seen: string[] = []): boolean =>
    pattern.test(step) ||
    calledBy(step).some(
      (name) => !seen.includes(name) && split(name).some((it) => holds(pattern, it, [...seen, name])),
    );

  /** Opens only the scripts that lead to the build. */
  function stepsOf(name: string, seen: string[]): string[] {
    if (seen.includes(name) || !holds(FRAMEWORK_BUILD, `${run} ${name}`)) return [`${run} ${name}`];
    const hook = (prefix: string) => (hasHooks && scripts.has(prefix + name) ? [`${run} ${prefix}${name}`] : []);
    const own = split(name).flatMap((step) =>
      FRAMEWORK_BUILD.test(step) || !holds(FRAMEWORK_BUILD, step)
        ? [step]
        : calledBy(step).flatMap((called) => stepsOf(called, [...seen, name])),
    );
    return [...hook("pre"), ...own, ...hook("post")];
  }

  const steps = stepsOf("build", []);
  const index = steps.findIndex((step) => FRAMEWORK_BUILD.test(step));
  if (index < 0) return undefined;
  const later = steps.slice(index + 1).filter((step) => !FRAMEWORK_BUILD.test(step));
  const leftOut = later.filter((step) => holds(NEEDS_NEXT_OUTPUT, step));
  return {
    before: steps.slice(0, index),
    build: steps[index]!,
    after: later.filter((it) => !leftOut.includes(it)),
    readsPages: later.some((step) => holds(READS_PAGES, step)),
    leftOut,
  };
}

/** Whether the script does more than call the build. */
export function hasOwnSteps({ before, build, after }: BuildScript): boolean {
  return before.length + after.length > 0 || build.replace(FRAMEWORK_BUILD, "") !== "";
}
