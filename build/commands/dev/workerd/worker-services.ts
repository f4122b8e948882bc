import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import type { ViteDevServer } from "vite";
import type { DevChanges, DevQuestion } from "../../../../protocol/dev/messages.ts";
import type { BuildContext } from "../../../bundling/context.ts";
import { type Reply, servePublicFile } from "./assets-binding.ts";
import { KEY_HEADER, type Services } from "./runtime-messages.ts";
import { warmClientComponents } from "../warm-up.ts";
import { type WorkerModules, workerModules } from "./worker-modules.ts";

/** Long enough for an answer to leave. */
const LULL_MS = 5;

/** Serves what the Worker needs of this process: its modules, what has changed among them, and the app's files. */
export async function serveWorker(
  context: BuildContext,
  { environments, watcher }: ViteDevServer,
  /** It may end the Worker that is asking. */
  beforeRunning: () => Promise<unknown> | undefined,
): Promise<Services & { modules: Record<string, WorkerModules>; close(): void }> {
  const modules = Object.fromEntries(["rsc", "ssr"].map((name) => [name, workerModules(environments[name]!)]));
  const changedAt = { rsc: new Map<string, number>(), ssr: new Map<string, number>() };
  let version = 0;
  // Any file may be the one that a failed module lacked.
  watcher.on("all", () => version++);

  function changesSince(since = -1): DevChanges {
    const urls: DevChanges["urls"] = {};
    for (const [name, changed] of Object.entries(changedAt)) {
      if (since < 0) modules[name]!.reset();
      for (const url of modules[name]!.sweep()) changed.set(url, ++version);
      urls[name] = since < 0 ? [] : [...changed].flatMap(([url, at]) => (at > since ? [url] : []));
    }
    return { version, urls };
  }

  let open = 0;
  const forHtml = new Set<string>();
  function useLull(): void {
    if (open === 0 && forHtml.size > 0) warmClientComponents(environments.client, (url) => forHtml.delete(url));
  }

  async function answer({ environment = "", url, importer, since }: DevQuestion): Promise<unknown> {
    if (url === undefined) return changesSince(since);
    open++;
    const taken = await modules[environment]!.take(url, importer).finally(() => open--);
    if (environment === "ssr") forHtml.add(url);
    if (open === 0) setTimeout(useLull, LULL_MS);
    await beforeRunning();
    return taken;
  }

  const key = randomUUID();
  async function respond(request: IncomingMessage): Promise<Reply> {
    if (request.headers[KEY_HEADER] === `assets ${key}`)
      return servePublicFile(context, new URL(request.url!, "http://assets").pathname);
    if (request.headers[KEY_HEADER] !== `modules ${key}`) return [null, { status: 403 }];
    return [Buffer.from(JSON.stringify(await answer((await json(request)) as DevQuestion))), { status: 200 }];
  }

  // workerd may reuse a connection at any time.
  const server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
    const [body, { status, headers }] = await respond(request).catch((error): Reply => {
      console.error(error);
      return [null, { status: 500 }];
    });
    response.writeHead(status, { ...headers, "content-length": body?.length ?? 0 }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { address, key, modules, close: () => server.close().closeAllConnections() };
}
