import { basePath, i18n } from "virtual:selvage/settings";
import { splitLocale } from "../../protocol/pages/locales.ts";
import { joinPath, removeBasePath, splitPath } from "../../protocol/path.ts";
import { paramsOf } from "../../protocol/route-trie.ts";
import { invalidate } from "../data-cache/invalidation/invalidate.ts";
import { settleInvalidations } from "../data-cache/invalidation/outbox.ts";
import { pathTag } from "../data-cache/tags.ts";
import { planOf } from "../platform/cache-plan.ts";
import { reportError } from "../request/report.ts";
import { currentScope, runInScope, type Scope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { isAtHand, isListed, readRoute } from "../route-cache/route-entry.ts";
import { findTarget, isInPages } from "../routes/targets.ts";
import { loadRenderer, onDemand } from "./bridge.ts";
import { rendererOf } from "./renderers.ts";
import { callerOf, type PagesTarget, stored } from "./stored-targets.ts";

const API = "res.revalidate()";

export async function runApiRoute({ route: { pattern }, segments }: PagesTarget, visit: Visit): Promise<Response> {
  const scope = currentScope() as Scope;
  return (await loadRenderer()).runApi({
    pattern,
    params: paramsOf(pattern, segments),
    caller: callerOf(visit, segments),
    revalidate: (path, options) => runInScope(scope, () => revalidate(scope, path, options?.unstable_onlyGenerated)),
    waitUntil: (work) => scope.invocation.waitUntil(work),
    onError: (error) => reportError(error, { routeType: "route", routePath: pattern }),
  });
}

/** Expires a page everywhere, and renders it again before it resolves. */
async function revalidate(scope: Scope, href: string, onlyIfGenerated = false): Promise<void> {
  pathTag(href, "page", API);
  const bare = href.replace(/[?#].*/s, "");
  const [locale = i18n?.defaultLocale, path] = splitLocale(i18n, removeBasePath(bare, basePath) ?? bare);
  const found = findTarget(splitPath(path) ?? []);
  if (!found) throw new Error(`${API}: no route answers ${href}. Pass the path of a page, as it is after any rewrite.`);
  const target = isInPages(found.route) ? stored(found as PagesTarget, locale) : found;
  const plan = planOf(target.route);
  const isWanted =
    plan.isCached &&
    plan.shell !== "always" &&
    (plan.isClosed ? await isListed(scope, target) : !onlyIfGenerated || (await isAtHand(scope, target)));

  invalidate(API, pathTag(joinPath(target.segments), "page", API), 0);
  await settleInvalidations();
  if (!isWanted) return;
  onDemand.add(scope.invocation);
  const outcome = await readRoute(scope, target, rendererOf(target.route));
  if (!outcome?.entry || outcome.kind === "fallback")
    throw new Error(`${API}: ${href} could not be rendered again. The log has the cause.`);
}
