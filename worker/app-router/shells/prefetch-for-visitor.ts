import type { Life } from "../../../protocol/cache/life.ts";
import type { Hints } from "../../../protocol/hints.ts";
import { loadPage } from "../../render/model.ts";
import { planOf } from "../../platform/cache-plan.ts";
import { newFill } from "../../request/fill.ts";
import { reportError } from "../../request/report.ts";
import { currentScope } from "../../request/scope.ts";
import type { Visit } from "../../request/visit.ts";
import { runAhead } from "../../route-cache/passes.ts";
import type { PageRoute, RouteTarget, Target } from "../../routes/targets.ts";
import { prerenderFlight } from "./prerender-flight.ts";
import { OF_VISITOR } from "./stages.ts";

type Depth = NonNullable<Hints["prefetch"]>;

/** What each depth of prefetch may wait for, beside the visitor's cookies and headers. */
const STAGES: Record<Depth, string[]> = {
  auto: [],
  full: ["prefetch()", "searchParams"],
  navigation: ["prefetch()", "searchParams", "navigation()"],
};

/** Renders a page for one visitor as far as no uncached I/O is needed. Undefined if the stored shell is as good, or it fails. */
export async function prefetchForVisitor(
  target: RouteTarget,
  visit: Visit,
  depth: Depth,
): Promise<{ flight: Uint8Array; stale: number } | undefined> {
  const { invocation } = currentScope()!;
  const page = await loadPage(target as Target<PageRoute>);
  let [isOwn, hasFailed] = [depth !== "auto", false];
  const visitor = {
    visit,
    mayCall: (api: string) => (OF_VISITOR.test(api) ? (isOwn = true) : STAGES[depth].includes(api)),
    // One shell serves every link for minutes. Anything else must at least last until the click.
    mayUse: ({ stale }: Life) => stale >= (depth === "auto" ? 300 : 30),
  };
  const job = { invocation, target, options: planOf(target.route), fill: newFill("route"), visitor };
  try {
    const pass = await runAhead(job, (signal) =>
      prerenderFlight(page, target, signal, (error) => {
        hasFailed = true;
        return reportError(error, { routeType: "render", routePath: target.route.id });
      }),
    );
    const flight = new Uint8Array(await new Response(await pass.result).arrayBuffer());
    return isOwn && !hasFailed ? { flight, stale: pass.fill.life.stale } : undefined;
  } catch {
    // It was logged where it was thrown, and the navigation will show it.
    return undefined;
  }
}
