import { nextTask } from "../platform/clock.ts";
import { dependOn } from "../request/fill.ts";
import { runAhead } from "../route-cache/passes.ts";
import type { Output, RenderJob } from "../route-cache/render-route.ts";
import { callHandler, storeHandlerResponse } from "./shared-call.ts";

/** Enough for a body that is computed, such as an image, and too little for one that waits for I/O. */
const BODY_TASKS = 10;

/** A handler has no holes: it is static only if it finishes with nothing but cached data. */
export async function prerenderHandler(job: RenderJob): Promise<Output | undefined> {
  const { fill } = job;
  const pass = await runAhead(job, () => callHandler(job.target));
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
