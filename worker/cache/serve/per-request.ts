import type { Target } from "../../routes.ts";
import { isDraft } from "../../scope/draft.ts";
import { currentScope, runInScope, type Scope } from "../../scope/scope.ts";
import { blankVisit } from "../../scope/visit.ts";
import { epochCookie } from "../invalidation/epoch-cookie.ts";
import { holding, outboxes } from "../invalidation/outbox.ts";
import { planOf } from "../plan.ts";
import type { CacheScope } from "../scope.ts";
import { invalidationSeconds } from "../settings.ts";
import { withHeader } from "./status.ts";

/** Runs a render, action or handler for one visitor, under the route's segment options. */
export async function runPerRequest<Result>(target: Target, work: () => Promise<Result>): Promise<Result> {
  const scope = currentScope() as Scope;
  const { invocation, visit } = scope;
  const options = process.env.NODE_ENV === "development"
    ? await (await import("../prerender/options.ts")).loadOptions(target.route)
    : planOf(target.route);
  const cache: CacheScope = { options, isDraft: visit !== undefined && isDraft(visit) };
  if (options.dynamic === "force-static" && visit?.request.method === "GET" && !cache.isDraft) {
    cache.blankVisit = blankVisit(visit.pathname);
  }

  const isOutermost = !holding.has(invocation);
  holding.add(invocation);
  let result: Result;
  try {
    result = await runInScope({ ...scope, target, cache }, work);
  } finally {
    if (isOutermost) holding.delete(invocation);
    // What the app wrote before it threw is written all the same.
    const flushed = isOutermost ? outboxes.get(invocation)?.flush() : undefined;
    if (flushed) invocation.waitUntil(flushed.catch(() => {}));
  }

  const outbox = outboxes.get(invocation);
  if (!outbox || !isOutermost || !(result instanceof Response)) return result;
  // An action's runner has told its caller of a failure already.
  await outbox.flush().catch((error) => target.route.kind === "handler" && Promise.reject(error));
  if (outbox.epoch === undefined) return result;
  return withHeader(result, "set-cookie", epochCookie(outbox.epoch, invalidationSeconds(invocation.env))) as Result;
}
