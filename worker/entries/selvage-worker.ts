// What an app imports as `selvage/worker`.
import { env, waitUntil } from "cloudflare:workers";
import * as cache from "../api/cache.ts";
import { holding, settleInvalidations } from "../data-cache/invalidation/outbox.ts";
import { runInScope } from "../request/scope.ts";

export { default } from "./worker.ts";

/** A cron trigger, a queue or a Durable Object has no request, so the call gets a scope of its own. */
function outsideRequest(invalidate: () => void): Promise<void> {
  const invocation = { env: env as Record<string, unknown>, waitUntil, hasResponded: true };
  holding.add(invocation);
  return runInScope({ invocation, role: "handler" }, async () => {
    invalidate();
    await settleInvalidations();
  });
}

export function revalidateTag(...args: Parameters<typeof cache.revalidateTag>): Promise<void> {
  return outsideRequest(() => cache.revalidateTag(...args));
}

export function revalidatePath(...args: Parameters<typeof cache.revalidatePath>): Promise<void> {
  return outsideRequest(() => cache.revalidatePath(...args));
}
