import { parse as parseForm } from "node:querystring";
import { pageTable } from "virtual:selvage/app";
import { parseBytes } from "../../../protocol/bytes.ts";
import { parseJson } from "../../../protocol/json.ts";
import { queryOf } from "../../../protocol/page-props.ts";
import { IncomingRequest, type NextRequest } from "../../http/next-request.ts";
import { readBody } from "../../http/read-body.ts";
import { plainReply } from "../../http/replies.ts";
import type { ApiOrder, Caller } from "../order.ts";
import { ApiResponse } from "./api-response.ts";
import { NodeRequest } from "./node-request.ts";
import { previewOf } from "./preview.ts";

interface ApiConfig {
  runtime?: string;
  api?: { bodyParser?: false | { sizeLimit?: string | number } };
}

export async function runApi(order: ApiOrder): Promise<Response> {
  const { file, load } = pageTable.get(order.pattern)!;
  try {
    const {
      default: handler,
      config = {},
      runtime,
    } = (await load()) as { default: unknown; config?: ApiConfig; runtime?: string };
    if (typeof handler !== "function") throw new TypeError(`${file} must export its handler as the default.`);
    if (!(config.runtime ?? runtime)?.endsWith("edge")) return await runNodeStyle(handler as Handler, config, order);
    const response: unknown = await handler(edgeRequest(order), { waitUntil: order.waitUntil });
    if (!(response instanceof Response)) throw new TypeError(`${file} must return a Response.`);
    return response;
  } catch (error) {
    order.onError(error);
    return plainReply(500, "Internal Server Error");
  }
}

function edgeRequest({ caller: { request, headers, search }, params }: ApiOrder): NextRequest {
  const url = Object.assign(new URL(request.url), { search });
  for (const [name, value] of Object.entries(params)) {
    url.searchParams.delete(name);
    for (const item of [value].flat()) url.searchParams.append(name, item);
  }
  const { method, body, signal, cf } = request;
  return new IncomingRequest(url, { method, headers, body, signal, cf });
}

type Handler = (req: NodeRequest, res: ApiResponse) => unknown;

async function runNodeStyle(handler: Handler, { api }: ApiConfig, order: ApiOrder): Promise<Response> {
  const { caller } = order;
  const parsed = api?.bodyParser === false ? {} : await parseBody(caller, api?.bodyParser?.sizeLimit ?? "1mb");
  if (parsed instanceof Response) return parsed;
  const query = { ...queryOf(caller.search), ...order.params };
  const req = Object.assign(
    new NodeRequest(caller),
    { query, env: process.env, previewData: false },
    previewOf(caller),
    parsed,
  );
  const res = new ApiResponse(order).on("error", order.onError);
  res.once("close", () => req.destroy());

  const running = (async () => handler(req, res))();
  // The handler may go on after it has answered, and may answer after it has returned.
  order.waitUntil(
    running.catch((error) => {
      if (!res.headersSent) return;
      order.onError(error);
      if (!res.writableEnded) res.destroy();
    }),
  );
  return Promise.race([
    res.response,
    running.then(
      () => res.response,
      (error) => (res.headersSent ? res.response : Promise.reject(error)),
    ),
  ]);
}

async function parseBody(
  { request, headers }: Caller,
  sizeLimit: string | number,
): Promise<{ body: unknown } | Response> {
  const limit = parseBytes(sizeLimit);
  if (Number.isNaN(limit))
    throw new TypeError(`bodyParser.sizeLimit is ${JSON.stringify(sizeLimit)}. Give a size such as "2mb".`);
  const bytes = await readBody(request, limit);
  if (!bytes) return plainReply(413, `Body exceeded ${sizeLimit} limit`);
  const text = new TextDecoder().decode(bytes);
  const type = headers.get("content-type")?.split(";")[0]?.trim().toLowerCase();
  if (type === "application/x-www-form-urlencoded") return { body: parseForm(text) };
  if (type !== "application/json" && type !== "application/ld+json") return { body: text };
  const body = text === "" ? {} : parseJson(text);
  return body === undefined ? plainReply(400, "Invalid JSON") : { body };
}
