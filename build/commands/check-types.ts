import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../messages/build-error.ts";
import { packageManagerOf } from "../project/dependencies/package-manager.ts";
import { findPackage, manifestOf } from "../project/dependencies/packages.ts";
import type { Project } from "../project/project.ts";
import { TYPES_FILE } from "../routes/route-types.ts";

const run = (root: string, args: string[]) =>
  spawnSync(process.execPath, args, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: Infinity,
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
  });

/** An app that still has Next.js takes its types from there, and a fresh clone lacks the generated ones. */
export function generateTypesOfNext(root: string): void {
  const next = findPackage("next", root);
  if (!next) return;
  if (existsSync(join(next, "dist/cli/next-typegen.js"))) run(root, [join(next, "dist/bin/next"), "typegen"]);
  const references = ["next", "next/image-types/global"].map((name) => `/// <reference types="${name}" />\n`);
  if (!existsSync(join(root, TYPES_FILE))) writeFileSync(join(root, TYPES_FILE), references.join(""));
}

/** Runs the app's own TypeScript. `skip` is told when there is nothing to check with. */
export function checkTypes({ root, config }: Project, skip: (reason: string) => void): void {
  const tsconfig = config.typescript.tsconfigPath ?? "tsconfig.json";
  if (!existsSync(join(root, tsconfig)))
    return skip(`The types cannot be checked, because there is no ${tsconfig}. Add one.`);
  const typescript = findPackage("typescript", root);
  if (!typescript)
    return skip(`The types cannot be checked without TypeScript. Run \`${packageManagerOf(root).addDev} typescript\`.`);
  generateTypesOfNext(root);
  const compiler = join(typescript, Object(manifestOf(typescript).bin).tsc);
  const { status, stdout, stderr } = run(root, [compiler, "--noEmit", "--pretty", "false", "--project", tsconfig]);
  if (status === 0) return;
  throw new BuildError(
    `The app has type errors:\n${(stdout + stderr).trim()}\nCorrect them. To deploy all the same, set \`typescript.ignoreBuildErrors\` in next.config.`,
  );
}
