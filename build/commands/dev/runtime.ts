import { dirname, join } from "node:path";
import type { Miniflare } from "miniflare";
import { rolldown } from "rolldown";
import type { ViteDevServer } from "vite";
import { DEV_EVAL_BINDING, DEV_SERVER_BINDING, type DevChanges, type DevQuestion } from "../../../protocol/dev.ts";
import { virtualModule } from "../../bundling/data-module.ts";
import { packageFile } from "../../project/package-files.ts";
import { requireBesideWrangler } from "../../project/wrangler-settings.ts";
import { findWranglerFile } from "../../project/wrangler-file.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import { servePublicFile } from "./assets-binding.ts";
import { asWorkerModules } from "./read-paths.ts";

const quote = JSON.stringify;

/** The Worker that workerd starts. It loads the app's modules from Vite. */
async function bundleStandIn(entry: string, objects: string[]): Promise<string> {
  const source = [
    `import { durableObject, handlers } from ${quote(packageFile("worker/dev/stand-ins.ts"))};`,
    `export default handlers(${quote(entry)});`,
    ...objects.map((name) => `export const ${name} = durableObject(${quote(entry)}, ${quote(name)});`),
  ];
  const plugins = [virtualModule("stand-in", () => source.join("\n"))];
  const bundle = await rolldown({
    input: "stand-in",
    plugins,
    external: /^cloudflare:/,
    tsconfig: false,
    logLevel: "silent",
  });
  return (await bundle.generate()).output[0].code;
}

/**
 * Runs the app in the workerd of the app's own Wrangler, with the bindings and the local data of `wrangler dev`.
 * Cloudflare's Vite plugin brings a second, older workerd, which refuses the compatibility dates of the first.
 */
export async function startRuntime(
  context: BuildContext,
  server: ViteDevServer,
  readPaths: string[],
  changesSince: (version: number) => DevChanges,
): Promise<Miniflare> {
  const { root } = context.project;
  const configPath = findWranglerFile(root) ?? findWranglerFile(dirname(root));
  if (!configPath) throw new BuildError(`${root}: there is no wrangler.jsonc here. Run \`selvage init\` first.`);
  const wrangler = requireBesideWrangler<typeof import("wrangler")>(root, "wrangler");
  const { Miniflare, Response, convertV4MiniflareOptions } = requireBesideWrangler<typeof import("miniflare")>(
    root,
    "miniflare",
  );
  const env = process.env.CLOUDFLARE_ENV;
  const config = wrangler.unstable_readConfig({ config: configPath, env }, { hideWarnings: true });
  const { workerOptions, externalWorkers } = wrangler.unstable_getMiniflareWorkerOptions(
    { ...config, assets: undefined },
    env,
  );
  const objects = config.durable_objects.bindings.flatMap((binding: { script_name?: string; class_name: string }) =>
    binding.script_name ? [] : [binding.class_name],
  );

  async function answer(request: { json(): Promise<unknown> }): Promise<InstanceType<typeof Response>> {
    const { environment = "", invoke, since = 0 } = (await request.json()) as DevQuestion;
    return Response.json(
      invoke ? await server.environments[environment]!.hot.handleInvoke(invoke as never) : changesSince(since),
    );
  }

  const contents = await bundleStandIn(context.workerEntry, [...new Set<string>(objects)]);
  const worker = {
    ...workerOptions,
    name: config.name,
    modulesRules: undefined,
    modulesRoot: root,
    modules: [
      { type: "ESModule" as const, path: join(root, "selvage-dev.js"), contents },
      ...asWorkerModules(context.project, readPaths),
    ],
    unsafeEvalBinding: DEV_EVAL_BINDING,
    serviceBindings: {
      ...(workerOptions.serviceBindings as object),
      [DEV_SERVER_BINDING]: answer,
      ASSETS: async ({ url }: { url: string }) =>
        new Response(...(await servePublicFile(context, new URL(url).pathname))),
    },
  };
  return new Miniflare(
    convertV4MiniflareOptions({
      workers: [worker, ...externalWorkers],
      host: "127.0.0.1",
      cf: false,
      telemetry: { enabled: false },
      unsafeTriggerHandlers: true,
      resourcePersistencePath: join(dirname(configPath), ".wrangler/state/v3"),
      handleStructuredLogs: ({ message }: { message: string }) => console.log(message),
    }),
  );
}
