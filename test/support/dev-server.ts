import { spawn } from "node:child_process";
import { join } from "node:path";
import { atEnd, checkout } from "./app.ts";

/** Runs `selvage dev` until the test file ends. A restart takes a new port, which `origin` follows. */
export function serveInDevelopment(root: string): Promise<{ origin: string; output: string }> {
  const server = spawn(process.execPath, [join(checkout, "build/bin.js"), "dev", "--port", "0"], { cwd: root });
  atEnd(() => server.exitCode ?? new Promise((exited) => server.once("exit", exited).kill()));
  const dev = { origin: "", output: "" };
  return new Promise((resolve, reject) => {
    server.on("exit", () => reject(new Error(dev.output)));
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (text) => {
        dev.origin = /[^]*Ready on (\S+)\//.exec((dev.output += text))?.[1];
        if (dev.origin) resolve(dev);
      });
    }
  });
}
