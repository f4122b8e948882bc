// A Worker that answers without reading the request's body makes `wrangler dev` lose the connection, and often the
// answer with it. Wrangler's own remedy is part of its bundling, which `no_bundle` turns off.
import { withHeader } from "../http/replies.ts";

const PATIENCE_MS = 1000;

async function drain({ body }: Request): Promise<void> {
  if (!body || body.locked) return;
  const reading = body.pipeTo(new WritableStream()).catch(() => {});
  await Promise.race([reading, scheduler.wait(PATIENCE_MS)]);
}

/** Reads what is left of the request when the response ends, and no earlier, because a handler may still want it. */
async function drainedAfter(response: Response, request: Request): Promise<Response> {
  if (response.body)
    return new Response(response.body.pipeThrough(new TransformStream({ flush: () => drain(request) })), response);
  await drain(request);
  return response;
}

export function forLocalServer(response: Response, request: Request): Response | Promise<Response> {
  // Without this, `wrangler dev` compresses the body and holds it back until it ends.
  const isPlain = response.body && !response.headers.has("content-encoding");
  const reply = isPlain ? withHeader(response, "content-encoding", "identity") : response;
  return request.body ? drainedAfter(reply, request) : reply;
}
