// Runs the app in the workerd of the app's own Wrangler, with the bindings and the local data of `wrangler dev`.
// Cloudflare's Vite plugin brings a second, older workerd, which refuses the compatibility dates of the first.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Miniflare } from "miniflare";
import { rolldown } from "rolldown";
import { DEV_EVAL_BINDING, DEV_SERVER_BINDING } from "../../../../protocol/dev/messages.ts";
import { packageFile } from "../../../project/package-files.ts";
import { findWranglerFile } from "../../../project/wrangler/wrangler-file.ts";
import { requireBesideWrangler } from "../../../project/wrangler/wrangler-settings.ts";
import { KEY_HEADER, type RuntimeOrder, type RuntimeReport } from "./runtime-messages.ts";

type Wrangler = typeof import("wrangler");
type Class = { script_name?: string; class_name: string };

const quote = JSON.stringify;
const root = process.argv[2]!;
const env = process.env.CLOUDFLARE_ENV;
let miniflare: Miniflare | undefined;
let remote: Awaited<ReturnType<Wrangler["maybeStartOrUpdateRemoteProxySession"]>> = null;

async function bundleStandIns(): Promise<string> {
  const input = packageFile("worker/dev/stand-ins.ts");
  const bundle = await rolldown({ input, external: /^cloudflare:/, tsconfig: false, logLevel: "silent" });
  return (await bundle.generate()).output[0].code;
}

/** The Worker that workerd starts. It loads the app's modules from Vite. */
function entryFor(entry: string, classes: Record<string, Class[]>): string {
  const exported = Object.entries(classes).flatMap(([kind, bindings]) =>
    bindings
      .filter(({ script_name }) => !script_name)
      .map(({ class_name: name }) => `export const ${name} = standIns.${kind}(${quote(entry)}, ${quote(name)});`),
  );
  const head = `import * as standIns from "./selvage-stand-ins.js";\nexport default standIns.handlers(${quote(entry)});`;
  return [head, ...new Set(exported)].join("\n");
}

const loading = (async () => ({
  wrangler: requireBesideWrangler<Wrangler>(root, "wrangler"),
  simulator: requireBesideWrangler<typeof import("miniflare")>(root, "miniflare"),
  standIns: await bundleStandIns(),
}))();
// The first order reports it.
loading.catch(() => {});

async function connectRemote(wrangler: Wrangler, path: string): Promise<void> {
  try {
    remote = await wrangler.maybeStartOrUpdateRemoteProxySession({ path, environment: env }, remote);
  } catch (error) {
    const cause = (error as Error).message.split("\n")[0];
    throw new Error(
      `${path}: its remote bindings cannot be reached. ${cause} Run \`wrangler login\`, or take \`remote\` off them.`,
      { cause: error },
    );
  }
}

async function run({ workerEntry, address, key, files }: RuntimeOrder): Promise<string> {
  const configPath = findWranglerFile(root) ?? findWranglerFile(dirname(root));
  if (!configPath) throw new Error(`${root}: there is no wrangler.jsonc here. Run \`selvage init\` first.`);
  const { wrangler, simulator, standIns } = await loading;
  const config = wrangler.unstable_readConfig({ config: configPath, env }, { hideWarnings: true });
  if (quote(config).includes('"remote":true')) await connectRemote(wrangler, configPath);
  const { workerOptions, externalWorkers } = wrangler.unstable_getMiniflareWorkerOptions(
    { ...config, assets: undefined },
    env,
    { remoteProxyConnectionString: remote?.session.remoteProxyConnectionString },
  );
  const entry = entryFor(workerEntry, { durableObject: config.durable_objects.bindings, workflow: config.workflows });
  const service = (name: string) => ({
    external: { address, http: { injectRequestHeaders: [{ name: KEY_HEADER, value: `${name} ${key}` }] } },
  });
  const worker = {
    ...workerOptions,
    name: config.name,
    modulesRules: undefined,
    modulesRoot: root,
    modules: [
      { type: "ESModule" as const, path: join(root, "selvage-dev.js"), contents: entry },
      { type: "ESModule" as const, path: join(root, "selvage-stand-ins.js"), contents: standIns },
      ...Object.entries(files).map(([path, file]) => ({ type: "Data" as const, path, contents: readFileSync(file) })),
    ],
    unsafeEvalBinding: DEV_EVAL_BINDING,
    serviceBindings: {
      ...(workerOptions.serviceBindings as object),
      [DEV_SERVER_BINDING]: service("modules"),
      ASSETS: service("assets"),
    },
  };
  const options = simulator.convertV4MiniflareOptions({
    workers: [worker, ...externalWorkers],
    host: "127.0.0.1",
    cf: false,
    telemetry: { enabled: false },
    unsafeTriggerHandlers: true,
    resourcePersistencePath: join(dirname(configPath), ".wrangler/state/v3"),
    handleStructuredLogs: ({ message }: { message: string }) => console.log(message),
  });
  if (miniflare) await miniflare.setOptions(options);
  return (await (miniflare ??= new simulator.Miniflare(options)).ready).href;
}

const report = (message: RuntimeReport) => process.send!(message);
process.on("message", (order: RuntimeOrder) =>
  run(order).then(
    (url) => report({ url }),
    (error: Error) => report({ error: error.message }),
  ),
);
// Miniflare ends workerd when the process exits.
process.on("disconnect", () => process.exit());
