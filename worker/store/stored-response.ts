import type { Content } from "../../protocol/cache/content.ts";

export interface ResponseMeta {
  kind: "response";
  status: number;
  statusText: string;
  headers: [string, string][];
}

type StoredResponse = Pick<Content<ResponseMeta>, "meta" | "parts">;

/** A cookie is one visitor's. The length is that of the body as it was sent, perhaps compressed. */
const NEVER_STORED = new Set(["set-cookie", "content-length", "transfer-encoding", "connection"]);
const BODILESS = new Set([204, 205, 304]);

export async function storeResponse(response: Response): Promise<StoredResponse> {
  const { status, statusText } = response;
  const headers = [...response.headers].filter(([name]) => !NEVER_STORED.has(name));
  return {
    meta: { kind: "response", status, statusText, headers },
    parts: [new Uint8Array(await response.arrayBuffer())],
  };
}

export function responseOf({ meta, parts }: StoredResponse): Response {
  return new Response(BODILESS.has(meta.status) ? null : parts[0], meta);
}
