import { FOREVER } from "../../../protocol/cache/life.ts";
import type { CachePlan } from "../../../protocol/cache/plan.ts";
import type { LayoutResult, Question } from "../../../protocol/cache/prerender.ts";
import { patternSegments } from "../../../protocol/route-trie.ts";
import { segmentId } from "../../../protocol/segments.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { isFailure } from "./failure.ts";
import { forEachInLanes } from "./pool.ts";
import type { Finding } from "./render-routes.ts";
import type { Prerenderer } from "./prerenderer.ts";

/** The result is part of the Worker's script, so a layout with params is tried for only so many of them. */
const MAX_PER_PLACE = 50;

/** The entry of such a route proves by itself that its layouts are static. */
const isTimeless = ({ dynamicReason, verdicts }: Finding) =>
  !dynamicReason &&
  verdicts.length > 0 &&
  verdicts.every((verdict) => verdict.kind === "static" && verdict.life.revalidate === FOREVER);

/** Finds the layouts that a per-request or ageing page may leave out for a client that holds them. */
export async function classifyLayouts(context: BuildContext, worker: Prerenderer, findings: Finding[]) {
  const records = new Map(context.routes.map((route) => [route.id, route]));
  const pages = findings.flatMap((finding) => {
    const route = records.get(finding.routeId);
    return route?.kind === "page" && !route.intercepts ? [{ finding, route }] : [];
  });
  const needed = new Set(pages.flatMap(({ finding, route }) => (isTimeless(finding) ? [] : route.layouts)));

  const questions = new Map<string, Question>();
  const counts = new Map<string, number>();
  for (const { finding, route } of pages) {
    for (const place of route.layouts.filter((it) => needed.has(it))) {
      // A layout sees only the params above it, so one that has none can be rendered with any.
      const paths = place.includes("/[") ? finding.paths : [patternSegments(route.pattern)];
      for (const segments of paths) {
        const [id, count] = [segmentId(place, segments), counts.get(place) ?? 0];
        if (count === MAX_PER_PLACE) break;
        if (questions.has(id)) continue;
        questions.set(id, { kind: "layout", routeId: route.id, segments, place });
        counts.set(place, count + 1);
      }
    }
  }

  const layouts: CachePlan["layouts"] = {};
  await forEachInLanes([...questions], 8, async ([id, question]) => {
    const { answer } = await worker.ask<LayoutResult>(question);
    if (!isFailure(answer) && answer.layout) layouts[id] = answer.layout;
  });
  return layouts;
}
