import { cacheComponents } from "virtual:selvage/settings";
import { runCacheable } from "../request/cacheable.ts";
import type { Output, RenderJob, RouteRenderer } from "../route-cache/render-route.ts";
import { callHandler, storeHandlerResponse } from "./shared-call.ts";

async function storeAhead(job: RenderJob): Promise<Output | undefined> {
  return (await import("./prerender-handler.ts")).prerenderHandler(job);
}

function storeWhole({ invocation, target, options, fill }: RenderJob): Promise<Output> {
  return runCacheable(invocation, target, { options, fill }, async () =>
    storeHandlerResponse(await callHandler(target), fill),
  );
}

/** Runs a handler's GET for all visitors. */
export const storeHandler: RouteRenderer = cacheComponents ? storeAhead : storeWhole;
