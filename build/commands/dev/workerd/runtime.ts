import { fork } from "node:child_process";
import { packageFile } from "../../../project/package-files.ts";
import type { RuntimeOrder, RuntimeReport } from "./runtime-messages.ts";

export interface Runtime {
  /** The Worker's address, once it runs what it was last told to. */
  ready: Promise<URL>;
  run(order: RuntimeOrder): Promise<URL>;
}

/** Wrangler takes as long to load as Vite does, so it has a process of its own. That ends when this one does. */
export function startRuntime(root: string): Runtime {
  const child = fork(packageFile("build/commands/dev/workerd/runtime-process.ts"), [root], {
    execArgv: ["--import", new URL("../../../load-typescript.js", import.meta.url).href],
  });
  let listener: (report: RuntimeReport) => void;
  child.on("message", (report: RuntimeReport) => listener(report));
  child.on("exit", (code) => process.exit(code ?? 1));
  const send = (order: RuntimeOrder) =>
    new Promise<URL>((resolve, reject) => {
      listener = (report) => ("url" in report ? resolve(new URL(report.url)) : reject(new Error(report.error)));
      child.send(order);
    });
  const runtime: Runtime = {
    ready: Promise.resolve(new URL("about:blank")),
    run: (order) => (runtime.ready = runtime.ready.catch(() => {}).then(() => send(order))),
  };
  return runtime;
}
