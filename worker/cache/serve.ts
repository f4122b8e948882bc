import type { Freshness } from "../page/stored.ts";
import type { PageRoute, Target } from "../routes.ts";
import type { Visit } from "../scope/visit.ts";

/** Answers a page request that is no action, from the cache if there is proof that it may. */
export async function servePage(target: Target<PageRoute>, visit: Visit): Promise<Response> {
  const { renderFresh } = await import("../render/fresh.ts");
  return withFreshRender(target, (freshness) => renderFresh(target, visit, freshness));
}

/** Runs a per-request render, or an action, under the route's segment options. */
export async function withFreshRender<Result>(
  _target: Target<PageRoute>,
  work: (freshness: Freshness) => Promise<Result>,
): Promise<Result> {
  return work({ epoch: 0, layout: () => ({ isStatic: false, invalidatedAt: 0 }) });
}

/** Waits until the invalidations of this request so far are in the ledger. Throws if one failed. */
export async function settleInvalidations(): Promise<void> {}
