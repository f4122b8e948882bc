import { currentScope, type Scope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { bypassed, statusHeaders } from "../route-cache/cache-status.ts";
import { lookUp } from "../route-cache/look-up.ts";
import { runPerRequest } from "../route-cache/per-request.ts";
import type { RouteRenderer } from "../route-cache/render-route.ts";
import type { HandlerRoute, Target } from "../routes/targets.ts";
import type { Entry } from "../store/entry.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import { type ResponseMeta, responseOf } from "../store/stored-response.ts";
import { runHandler } from "./run-handler.ts";

const ANNOUNCE_AFTER = 60_000;

export const handlerRenderer: RouteRenderer = async (job) => (await import("./store-handler.ts")).storeHandler(job);

export async function serveHandler(target: Target<HandlerRoute>, visit: Visit): Promise<Response> {
  const found = await lookUp(target, visit, handlerRenderer);
  announce();
  if (found === "unlisted-params") return bypassed(new Response(null, { status: 404 }), found);
  if (typeof found === "string") {
    const running = runPerRequest(target, "handler", () => runHandler(target, visit));
    // A GET may change something too, so it runs to its end if its caller hangs up.
    currentScope()!.invocation.waitUntil(running.catch(() => {}));
    return bypassed(await running, found);
  }
  const response = responseOf(found.entry as Entry<ResponseMeta>);
  for (const [name, value] of Object.entries(statusHeaders(found))) {
    if (name !== "cache-control" || !response.headers.has(name)) response.headers.set(name, value);
  }
  return response;
}

/** Lets the ledger see a deployment that answers only handlers, which need nothing of it. */
function announce(): void {
  if (Date.now() - shelf.replica.askedAt > ANNOUNCE_AFTER) void shelf.replica.refresh(linkOf(currentScope() as Scope));
}
