import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { vi } from "vitest";
import { createTestHarness } from "wrangler";
import { atEnd, buildApp, type Files } from "./app.ts";

interface Options {
  /** For the build. */
  env?: Record<string, string>;
  /** For the Worker. */
  vars?: Record<string, string>;
  /** Of the app's folder. */
  name?: string;
}

export type Served = Awaited<ReturnType<typeof serveApp>>;

/** Runs a built app in Miniflare, with the bindings of its wrangler.jsonc, until the test file ends. */
export async function serveBuilt(root: string, { vars }: Options = {}) {
  const worker = { configPath: join(root, "wrangler.jsonc"), prebuiltWorkerDir: join(root, ".selvage/worker"), vars };
  const harness = createTestHarness({ root, workers: [worker] });
  const { origin } = (await harness.listen()).url;
  atEnd(() => harness.close());
  return {
    root,
    origin,
    harness,
    /** Follows no redirect. */
    fetch: (path: string, init?: RequestInit) => fetch(origin + path, { redirect: "manual", ...init }),
    text: async (path: string, init?: RequestInit) => (await fetch(origin + path, init)).text(),
    logs: () =>
      harness
        .getLogs()
        .map(({ message }) => message)
        .join("\n"),
  };
}

export async function serveApp(files: Files, options: Options = {}) {
  const { root, code, output } = await buildApp(files, options);
  if (code !== 0) throw new Error(`The fixture did not build:\n${output}`);
  return { ...(await serveBuilt(root, options)), output };
}

/** The harness sends a Worker's requests through Node's fetch, which would follow their redirects itself. */
export function showRedirectsToWorker() {
  const send = globalThis.fetch;
  vi.stubGlobal("fetch", (url, init) =>
    send(url, { method: init?.method, headers: init?.headers, redirect: "manual" }),
  );
}

/** Starts an upstream on loopback until the test file ends, and returns its origin. */
export async function serveMock(listener: RequestListener, prepare?: (server: Server) => unknown) {
  const server = createServer(listener);
  prepare?.(server);
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  atEnd(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
