// Runs the exact modules that Wrangler would upload in Miniflare, with the bindings of the target's config.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { processCpuMs } from "./cpu.mjs";

const moduleTypes = {
  "application/javascript+module": "ESModule",
  "application/javascript": "CommonJS",
  "application/wasm": "CompiledWasm",
  "application/octet-stream": "Data",
  "text/plain": "Text",
};

/** The modules of an upload, main module first and source maps left out. */
async function readModules(upload) {
  const body = fs.readFileSync(upload);
  const boundary = body.subarray(2, body.indexOf("\r\n"));
  const form = await new Response(body, {
    headers: { "content-type": `multipart/form-data; boundary=${boundary}` },
  }).formData();
  const main = JSON.parse(form.get("metadata")).main_module;
  const parts = [...form]
    .filter(([, file]) => file.type in moduleTypes)
    .sort(([a], [b]) => (b === main) - (a === main));
  return Promise.all(
    parts.map(async ([path, file]) => ({ path, type: moduleTypes[file.type], bytes: await file.bytes() })),
  );
}

export async function loadDeployment(built, tools) {
  const { Miniflare, convertV4MiniflareOptions } = tools.requireFromWrangler("miniflare");
  const wrangler = tools.require("wrangler");
  const { name } = wrangler.unstable_readConfig({ config: built.config });
  const { workerOptions, externalWorkers } = wrangler.unstable_getMiniflareWorkerOptions(built.config);
  const { modulesRules: _, ...settings } = workerOptions;
  const modules = await readModules(built.upload);
  const code = Buffer.concat(modules.map(({ bytes }) => bytes));

  // Every run starts from the storage the build left. Servers within a run share it, so restarts find a filled cache.
  const state = join(built.output, "state");
  const log = join(built.output, "server.log");
  for (const stale of [state, log]) fs.rmSync(stale, { recursive: true, force: true });
  if (fs.existsSync(built.populatedState)) fs.cpSync(built.populatedState, state, { recursive: true });

  const contents = ({ type, bytes }) =>
    ["Data", "CompiledWasm"].includes(type) ? bytes : Buffer.from(bytes).toString();
  const app = {
    ...settings,
    name,
    modules: modules.map((module) => ({ path: module.path, type: module.type, contents: contents(module) })),
  };
  const unreachable = "export default { fetch: () => new Response(null, { status: 599 }) }";

  async function start(worker, { inspect = false } = {}) {
    // A Worker's own socket goes through the assets router. One that another Worker declares for it does not.
    const workers = [
      { ...worker, unsafeDirectSockets: [{ host: "127.0.0.1" }] },
      {
        name: "bench-direct",
        modules: true,
        script: unreachable,
        unsafeDirectSockets: [{ host: "127.0.0.1", serviceName: name }],
      },
      ...externalWorkers,
    ];
    const options = convertV4MiniflareOptions({
      workers,
      host: "127.0.0.1",
      inspectorPort: inspect ? 0 : undefined,
      cf: false,
      telemetry: { enabled: false },
      resourcePersistencePath: state,
      handleStructuredLogs: ({ message }) => fs.appendFileSync(log, `${message}\n`),
    });

    const children = [];
    const onSpawn = ({ process }) => children.push({ process, at: performance.now() });
    subscribe("child_process", onSpawn);
    const miniflare = new Miniflare(options);
    await miniflare.ready.finally(() => unsubscribe("child_process", onSpawn));
    const workerd = children.findLast(({ process }) => process.spawnargs.includes("serve"));
    return {
      siteUrl: (await miniflare.unsafeGetDirectURL(name)).origin,
      workerUrl: (await miniflare.unsafeGetDirectURL("bench-direct")).origin,
      inspectorUrl: inspect && new URL(`/core:user:${name}`, await miniflare.getInspectorURL()).href,
      ageMs: () => performance.now() - workerd.at,
      cpuMs: () => processCpuMs(workerd.process.pid),
      stop: () => miniflare.dispose(),
    };
  }

  return {
    log,
    size: { rawBytes: code.length, gzipBytes: gzipSync(code).length },
    start: (options) => start(app, options),
    /** The assets alone: whatever this answers with 200 never invokes the Worker. */
    startAssetsOnly: () =>
      start({
        name,
        assets: settings.assets,
        compatibilityDate: settings.compatibilityDate,
        modules: true,
        script: unreachable,
      }),
  };
}
