import { pagesRouter } from "virtual:selvage/pages-router";
import { planOf } from "../platform/cache-plan.ts";
import { isDraft } from "../request/draft.ts";
import type { Scope } from "../request/scope.ts";
import { isListed } from "../route-cache/route-entry.ts";
import { type HandlerRoute, isInPages, type Route, type Target } from "../routes/targets.ts";

/** Whether the route may answer only the params that it lists. In development no build has said so. */
export const mayBeClosed = (route: Route): boolean =>
  process.env.NODE_ENV === "development" ? route.pattern.includes("/[") : planOf(route).isClosed === true;

/** Whether `dynamicParams = false` or `fallback: false` excludes these params. */
export async function isUnlisted(target: Target, scope: Scope & Required<Pick<Scope, "visit">>): Promise<boolean> {
  if (isDraft(scope.visit)) return false;
  if (pagesRouter && isInPages(target.route)) return pagesRouter.isUnlisted(target as Target<HandlerRoute>, scope);
  if (process.env.NODE_ENV !== "development") return !(await isListed(scope, target));
  return (await import("../survey/survey-route.ts")).isRuledOut(scope.invocation, target);
}
