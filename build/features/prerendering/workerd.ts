// Miniflare would take a tenth of a small app's build to load and start, and prerendering uses none of its simulators.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { parseJson } from "../../../protocol/json.ts";
import { BuildError } from "../../messages/build-error.ts";
import { requireBesideWrangler } from "../../project/wrangler/wrangler-settings.ts";
import { type WorkerSetup, workerdConfig } from "./workerd-config.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** What workerd says about its own insides. */
const NOISE = /\$LLVM_SYMBOLIZER|recursive isolate lock|CODE_MOVED for|stack:( [\da-f]+){3}/;
const REMEDY = "Check compatibility_date and compatibility_flags in the Wrangler config, or install a newer Wrangler.";

export interface Workerd {
  /** Rejects with workerd's own words if it does not start. */
  port: Promise<number>;
  stop(): Promise<void>;
}

/** Runs a Worker in the workerd of the app's Wrangler. */
export function startWorkerd(root: string, setup: WorkerSetup, log: (message: string) => void): Workerd {
  const program =
    process.env.MINIFLARE_WORKERD_PATH ?? requireBesideWrangler<{ default: string }>(root, "workerd").default;
  const config = join(setup.folder, `${randomUUID()}.capnp`);
  writeFileSync(config, workerdConfig(setup));
  const child = spawn(program, ["serve", "--experimental", "--control-fd=3", config], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    env: { ...process.env, TZ: "UTC" },
    windowsHide: true,
  });
  // A page may be in an endless loop, which nothing gentler ends.
  const kill = () => void child.kill("SIGKILL");
  const passOn = (signal: NodeJS.Signals) => (kill(), process.kill(process.pid, signal));
  process.once("exit", kill);
  for (const signal of SIGNALS) process.once(signal, passOn);

  const linesOf = (index: number) => createInterface({ input: child.stdio[index] as Readable });
  /** What it has said while it starts. */
  let early: string[] | undefined = [];
  for (const index of [1, 2]) {
    linesOf(index).on("line", (line) => {
      const message = String(Object(parseJson(line)).message ?? line);
      if (early) early.push(message);
      else if (!NOISE.test(message)) log(message);
    });
  }
  child.on("error", (error) => early?.push(error.message));
  const closed = new Promise<void>((resolve) => child.on("close", resolve)).finally(() => {
    rmSync(config, { force: true });
    process.off("exit", kill);
    for (const signal of SIGNALS) process.off(signal, passOn);
  });
  const port = new Promise<number>((resolve, reject) => {
    linesOf(3).on("line", (line) => {
      const { event, port } = Object(parseJson(line));
      if (event !== "listen") return;
      early?.filter((message) => !NOISE.test(message)).forEach((message) => log(message));
      early = undefined;
      resolve(port);
    });
    void closed.then(() =>
      reject(new BuildError(`workerd, which prerenders, did not start:\n${early?.join("\n")}\n${REMEDY}`)),
    );
  });
  port.catch(() => {});
  return { port, stop: () => (kill(), closed) };
}
