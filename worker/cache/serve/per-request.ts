import type { Target } from "../../routes.ts";
import { isDraft } from "../../scope/draft.ts";
import { currentScope, runInScope, type Scope } from "../../scope/scope.ts";
import { blankVisit } from "../../scope/visit.ts";
import { holding, outboxes } from "../invalidation/outbox.ts";
import { planOf } from "../plan.ts";
import type { CacheScope } from "../scope.ts";

/** Runs a render, action or handler for one visitor, under the route's segment options. */
export async function runPerRequest<Result>(target: Target, work: () => Promise<Result>): Promise<Result> {
  const scope = currentScope() as Scope;
  const { invocation, visit } = scope;
  const options =
    process.env.NODE_ENV === "development"
      ? await (await import("../prerender/options.ts")).loadOptions(target.route)
      : planOf(target.route);
  const cache: CacheScope = { options, isDraft: visit !== undefined && isDraft(visit) };
  if (options.dynamic === "force-static" && visit?.request.method === "GET" && !cache.isDraft) {
    cache.blankVisit = blankVisit(visit.pathname);
  }

  holding.add(invocation);
  try {
    return await runInScope({ ...scope, target, cache }, work);
  } finally {
    holding.delete(invocation);
    // Also after an error, for what the app wrote before it threw is written all the same.
    const outbox = outboxes.get(invocation);
    if (outbox && (outbox.waiting.length > 0 || target.route.kind === "handler")) await outbox.flush();
  }
}
