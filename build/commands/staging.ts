import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { OUTPUT_FOLDER } from "../project/wrangler/required-config.ts";

export interface Staging {
  workerDir: string;
  assetsDir: string;
  /** Makes the staged folders the output. Until then the last good output stays in place. */
  publish(): void;
  discard(): void;
}

export function createStaging(root: string): Staging {
  const output = join(root, OUTPUT_FOLDER);
  mkdirSync(output, { recursive: true });
  const staging = mkdtempSync(join(output, "staging-"));
  // Source maps name files relative to the bundle, so it is staged as deep as it will lie.
  const [workerDir, assetsDir] = [`${staging}-worker`, `${staging}-assets`];
  mkdirSync(workerDir);
  mkdirSync(assetsDir);
  return {
    workerDir,
    assetsDir,
    publish() {
      for (const name of ["assets", "worker"]) {
        if (existsSync(join(output, name))) renameSync(join(output, name), join(staging, `previous-${name}`));
        renameSync(`${staging}-${name}`, join(output, name));
      }
    },
    discard: () => [staging, workerDir, assetsDir].forEach((path) => rmSync(path, { recursive: true, force: true })),
  };
}
