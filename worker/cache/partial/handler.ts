import { nextTask } from "../../render/recording.ts";
import type { HandlerRoute, Target } from "../../routes.ts";
import { dependOn } from "../scope.ts";
import { callHandler, type Job, type Output, storeHandlerResponse } from "../serve/render.ts";
import { runAhead } from "./passes.ts";

/** Enough for a body that is computed, such as an image, and too little for one that waits for I/O. */
const BODY_TASKS = 10;

/** A handler has no holes: it is static only if it finishes with nothing but cached data. */
export async function prerenderHandler(job: Job): Promise<Output | undefined> {
  const { fill } = job;
  const pass = await runAhead(job, () => callHandler(job.target as Target<HandlerRoute>));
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
