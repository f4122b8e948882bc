import { cacheComponents } from "virtual:selvage/settings";
import { nextTask } from "../platform/clock.ts";
import { pathnameOf, runCacheable } from "../request/cacheable.ts";
import { dependOn, type Fill } from "../request/fill.ts";
import { blankVisit } from "../request/visit.ts";
import { runAhead } from "../route-cache/passes.ts";
import type { Output, RenderJob } from "../route-cache/render-route.ts";
import type { HandlerRoute, Target } from "../routes/targets.ts";
import { storeResponse } from "../store/stored-response.ts";
import { runHandler } from "./run-handler.ts";

/** Enough for a body that is computed, such as an image, and too little for one that waits for I/O. */
const BODY_TASKS = 10;

/** Runs a handler's GET for all visitors. */
export function storeHandler(job: RenderJob): Promise<Output | undefined> {
  const { invocation, target, options, fill } = job;
  const call = () => runHandler(target as Target<HandlerRoute>, blankVisit(pathnameOf(target)));
  if (cacheComponents) return prerenderHandler(job, call);
  return runCacheable(invocation, target, { options, fill }, async () => storeHandlerResponse(await call(), fill));
}

async function storeHandlerResponse(response: Response, fill: Fill): Promise<Output> {
  if (response.headers.has("set-cookie")) fill.dynamicReason ??= "Set-Cookie";
  const stored = await storeResponse(response);
  if (response.status >= 500) throw new Error(`The handler answered with status ${response.status}.`);
  return stored;
}

/** A handler has no holes: it is static only if it finishes with nothing but cached data. */
async function prerenderHandler(job: RenderJob, call: () => Promise<Response>): Promise<Output | undefined> {
  const { fill } = job;
  const pass = await runAhead(job, call);
  const [awaited = "uncached data"] = pass.waitsFor;
  fill.dynamicReason ??= pass.fill.dynamicReason ?? pass.fill.volatileApi ?? (pass.isComplete ? undefined : awaited);
  if (fill.dynamicReason) return undefined;

  dependOn(fill, pass.fill.tags, pass.fill.life);
  const response = await pass.result;
  const output = await Promise.race([storeHandlerResponse(response, fill), waitTasks(BODY_TASKS)]);
  if (!output) fill.dynamicReason = "a streamed body";
  return output;
}

async function waitTasks(count: number): Promise<undefined> {
  for (let task = 0; task < count; task++) await nextTask();
}
