import { holding, outboxes } from "../data-cache/invalidation/outbox.ts";
import { planOf } from "../platform/cache-plan.ts";
import { isDraft } from "../request/draft.ts";
import type { CacheScope } from "../request/fill.ts";
import { lastRenders } from "../request/last-renders.ts";
import { currentScope, type Role, runInScope, type Scope } from "../request/scope.ts";
import { blankVisit } from "../request/visit.ts";
import type { Target } from "../routes/targets.ts";

/** Runs a render, action or handler for one visitor, under the route's segment options. */
export async function runPerRequest<Result>(target: Target, role: Role, work: () => Promise<Result>): Promise<Result> {
  const scope = currentScope() as Scope;
  const { invocation, visit } = scope;
  const options =
    process.env.NODE_ENV === "development"
      ? await (await import("../survey/segment-options.ts")).loadOptions(target.route)
      : planOf(target.route);
  if (import.meta.env.DEV && role === "render") lastRenders.delete(target.route.id);
  const cache: CacheScope = { options, isDraft: visit !== undefined && isDraft(visit) };
  if (options.dynamic === "force-static" && visit?.request.method === "GET" && !cache.isDraft) {
    cache.givenVisit = blankVisit(visit.pathname);
  }

  holding.add(invocation);
  try {
    return await runInScope({ ...scope, role, target, cache }, work);
  } finally {
    holding.delete(invocation);
    // Also after an error, for what the app wrote before it threw is written all the same.
    const outbox = outboxes.get(invocation);
    if (outbox && (outbox.waiting.length > 0 || target.route.kind === "handler")) await outbox.flush();
  }
}
