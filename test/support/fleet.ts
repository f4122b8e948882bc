import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { COMPATIBILITY_DATE, DURABLE_OBJECTS } from "../../build/project/wrangler/required-config.ts";
import { atEnd, type Files, selvage, temporaryFolder, writeFiles } from "./app.ts";

/** Writes `files` over an app, builds it, and returns a copy of the output that later builds leave alone. */
export async function buildVersion(root: string, files: Files = {}, env?: Record<string, string>) {
  writeFiles(root, files);
  const { code, output } = await selvage(root, ["build"], env);
  if (code !== 0) throw new Error(`The fixture did not build:\n${output}`);
  const copy = temporaryFolder();
  cpSync(join(root, ".selvage"), copy, { recursive: true });
  return copy;
}

function workerOf(output: string, index: number, bindings: Record<string, string>, isLedgerLost: boolean) {
  const modulesRoot = join(output, "worker");
  const names = readdirSync(modulesRoot, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".js"));
  const objects = DURABLE_OBJECTS.map(({ name, class_name }) => [
    name,
    { className: class_name, useSQLite: true, scriptName: index > 0 ? "worker-0" : undefined },
  ]);
  return {
    name: `worker-${index}`,
    compatibilityDate: COMPATIBILITY_DATE,
    modulesRoot,
    modules: [...new Set(["index.js", ...names])].map((name) => ({ type: "ESModule", path: join(modulesRoot, name) })),
    bindings,
    // The Workers stand for isolates in different locations, which share no Cache API.
    cacheAPI: false,
    kvNamespaces: { SELVAGE_CACHE: "cache" },
    durableObjects: isLedgerLost ? {} : Object.fromEntries(objects),
    assets: {
      directory: join(output, "assets"),
      binding: "ASSETS",
      routerConfig: { has_user_worker: true, static_routing: { user_worker: ["/_selvage/*"] } },
      assetConfig: { html_handling: "none" },
    },
    unsafeDirectSockets: [{ host: "127.0.0.1" }],
  };
}

/** Several Workers, each with its own isolate, on one KV namespace and one set of objects that survive a restart. */
export function createFleet(vars: Record<string, string> = {}) {
  const resourcePersistencePath = temporaryFolder();
  const logs: string[] = [];
  let miniflare: Miniflare | undefined;
  let port = 0;
  atEnd(() => miniflare?.dispose());

  return {
    logs,
    kv: () => miniflare!.getKVNamespace("SELVAGE_CACHE"),
    /** Restarts everything with these builds, and returns their origins. The first keeps its origin. */
    async deploy(outputs: string[], options: { vars?: Record<string, string>; isLedgerLost?: boolean } = {}) {
      await miniflare?.dispose();
      const bindings = { ...vars, ...options.vars };
      const workers = outputs.map((output, index) => workerOf(output, index, bindings, options.isLedgerLost ?? false));
      const handleStructuredLogs = ({ message }) => void logs.push(message);
      const shared = { host: "127.0.0.1", port, cf: false, telemetry: { enabled: false }, resourcePersistencePath };
      miniflare = new Miniflare(convertV4MiniflareOptions({ ...shared, workers, handleStructuredLogs }));
      const first = await miniflare.ready;
      port = Number(first.port);
      const others = await Promise.all(workers.slice(1).map(({ name }) => miniflare!.unsafeGetDirectURL(name)));
      return [first, ...others].map(({ origin }) => origin);
    },
  };
}
