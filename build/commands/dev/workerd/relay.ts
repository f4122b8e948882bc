import { type IncomingMessage, request as httpRequest, type ServerResponse } from "node:http";
import { connect } from "node:net";
import { type Duplex, pipeline } from "node:stream";
import type { Plugin, ViteDevServer } from "vite";
import { splitPath } from "../../../../protocol/path.ts";
import type { BuildContext } from "../../../bundling/context.ts";

const VITE_PATH = /^\/(@(vite|fs|id)\/|@react-refresh|__vite|__open-in-editor|node_modules\/)|\?worker_file&/;

/** Vite answers for the modules and assets that the app imports. Every other URL is the app's. */
function isForVite({ config, environments }: ViteDevServer, url: string): boolean {
  const file = `${config.root}/${splitPath(url.split("?")[0]!)?.join("/")}`;
  return (
    VITE_PATH.test(url) || Object.values(environments).some(({ moduleGraph }) => moduleGraph.getModulesByFile(file))
  );
}

function relayUpgrade({ method, url, rawHeaders }: IncomingMessage, socket: Duplex, head: Buffer, worker: URL): void {
  const upstream = connect(Number(worker.port), worker.hostname);
  const lines = rawHeaders.map((text, index) => text + (index % 2 ? "\r\n" : ": "));
  upstream.write(`${method} ${url} HTTP/1.1\r\n${lines.join("")}\r\n`);
  upstream.write(head);
  pipeline(socket, upstream, socket, () => {});
}

/** A request that only reads is sent again if it is cut off because the Worker starts anew. */
async function relayRequest(request: IncomingMessage, response: ServerResponse, workerUrl: () => Promise<URL>) {
  const { method, url: path, headers } = request;
  const fail = ({ message }: Error) => response.writeHead(503, { "content-type": "text/plain" }).end(message);
  const worker = workerUrl();
  const address = await worker.catch((error: Error) => void fail(error));
  if (!address) return;
  const upstream = httpRequest(address, { method, path, headers, agent: false }, (reply) => {
    const { connection: _, ...own } = reply.headers;
    response.writeHead(reply.statusCode ?? 502, own).flushHeaders();
    pipeline(reply, response, () => {});
  });
  upstream.on("error", () => {
    if (response.headersSent || response.closed) return;
    if (worker === workerUrl()) response.destroy();
    else if (method === "GET" || method === "HEAD") void relayRequest(request, response, workerUrl);
    else fail(new Error("The Worker started anew, with the files that the app reads. Send the request again."));
  });
  response.on("close", () => upstream.destroy());
  request.pipe(upstream);
}

/** Passes the app's requests to workerd. Vite has checked their Host by then. */
export function relayToWorker({ hashedFiles }: BuildContext, workerUrl: () => Promise<URL>): Plugin {
  return {
    name: "selvage:dev-relay",
    configureServer(server) {
      server.middlewares.use(async (request, response, next) => {
        const { url: path = "/" } = request;
        const hashed = hashedFiles.get(path);
        if (hashed) request.url = encodeURI(`/@fs/${hashed.replace(/^\//, "")}`);
        if (hashed || isForVite(server, path)) return next();
        await relayRequest(request, response, workerUrl);
      });
      server.httpServer?.on("upgrade", async (request: IncomingMessage, socket: Duplex, head: Buffer) => {
        if (!request.headers["sec-websocket-protocol"]?.startsWith("vite-"))
          relayUpgrade(request, socket, head, await workerUrl());
      });
    },
  };
}
