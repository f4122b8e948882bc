import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { OUTPUT_FOLDER } from "../project/wrangler/required-config.ts";

/** Set for the steps of the app's build script. */
export const IN_SCRIPT_VARIABLE = "SELVAGE_IN_SCRIPT";

/** The `wrangler dev` above this process, with its start: a container reuses ids. */
export function wranglerDevProcess(): string | undefined {
  if (process.env.WRANGLER_COMMAND !== "dev") return undefined;
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=,ppid=,lstart=,args="], { encoding: "utf8" });
  const rows = new Map([...(stdout ?? "").matchAll(/^\s*(\d+)\s+(\d+)\s(.*)/gm)].map((row) => [row[1], row]));
  let row = rows.get(String(process.ppid));
  while (row && !/wrangler\S*\.js/.test(row[3]!)) row = row[2] === row[1] ? undefined : rows.get(row[2]);
  return row?.[0];
}

/**
 * Wrangler answers a failing exit code with a dump of its child process, which pushes the cause off the screen. A
 * missing Worker fails it just the same, in a few lines. Returns whether it was told that way.
 */
export function failQuietly(root: string): boolean {
  if (process.env[IN_SCRIPT_VARIABLE] || !wranglerDevProcess()) return false;
  rmSync(join(root, OUTPUT_FOLDER, "worker/index.js"), { force: true });
  console.error("The build failed, so Wrangler will find no Worker. Its config is not at fault.");
  return true;
}
