import { spawn } from "node:child_process";
import { join } from "node:path";
import type { Page } from "@playwright/test";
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

/** Opens a page, and waits until it hears of edits. Returns the list of its document loads, which goes on growing. */
export async function openForEdits(page: Page, path: string): Promise<string[]> {
  const loads: string[] = [];
  page.on("request", (request) => request.isNavigationRequest() && loads.push(new URL(request.url()).pathname));
  const isConnected = (message) => message.text() === "[vite] connected.";
  await Promise.all([
    page.waitForEvent("console", { predicate: isConnected, timeout: 0 }),
    page.goto(path, { timeout: 0 }),
  ]);
  await page.locator("next-route-announcer").waitFor({ state: "attached" });
  return loads;
}
