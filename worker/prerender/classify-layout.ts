import { FOREVER } from "../../protocol/cache/life.ts";
import type { LayoutResult } from "../../protocol/cache/prerender.ts";
import { runCacheable } from "../request/cacheable.ts";
import { newFill } from "../request/fill.ts";
import type { Invocation } from "../request/scope.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { filesOf, optionsOf } from "../survey/segment-options.ts";

/** A layout is static if, rendered alone, it asks for nothing that a request or the passing of time could change. */
export async function classifyLayout(
  invocation: Invocation,
  target: Target<PageRoute>,
  place: string,
): Promise<LayoutResult> {
  const isAbove = (path: string) => {
    const folder = /(?:^|\/)app(\/.*)?\/layout\.[\w.]+$/.exec(path);
    return folder !== null && `${place}/`.startsWith(`${folder[1] ?? ""}/`);
  };
  const {
    dynamic,
    revalidate = FOREVER,
    fetchCache,
  } = optionsOf((await filesOf(target.route)).filter(({ path }) => isAbove(path)));
  if (dynamic === "force-dynamic" || revalidate < FOREVER) return {};

  const fill = newFill("route");
  const { probeLayout } = await import("../render/for-everyone.ts");
  const work = () => probeLayout(target, place).then(() => true);
  // Without `force-static`, which a route below the layout can take back.
  const isWhole = await runCacheable(invocation, target, { options: { fetchCache }, fill }, work).catch(() => false);
  const varies = fill.dynamicReason || fill.binding || fill.reads === "uncached" || fill.life.revalidate < FOREVER;
  return isWhole && !varies ? { layout: { tags: [...fill.tags], readsData: fill.reads && true } } : {};
}
