import { FOREVER } from "../../protocol/cache/life.ts";
import { segmentId } from "../../protocol/segments.ts";
import { hashTags, pathTagsOf } from "../data-cache/tags.ts";
import type { Freshness } from "../payload/stored-page.ts";
import { plan, planOf } from "../platform/cache-plan.ts";
import { type PageRoute, type Target, urlSegmentsOf } from "../routes/targets.ts";
import type { Entry } from "../store/entry.ts";
import { shelf } from "../store/isolate.ts";
import { epochIn } from "../store/verdict.ts";

const UNPROVEN = { isStatic: false, invalidatedAt: Infinity };

/** For a render that is about to begin. `isProven`: the replica is current enough for this visitor. */
export function freshnessOfRender(target: Target<PageRoute>, isProven: boolean): Freshness {
  return { epoch: shelf.replica.marks.epoch, layout: (place) => (isProven ? plannedLayout(target, place) : UNPROVEN) };
}

/** For a stored page. `isFresh`: it was just judged so. */
export function freshnessOfEntry(target: Target<PageRoute>, entry: Entry, isFresh: boolean): Freshness {
  const { marks } = shelf.replica;
  const { revalidate, stale } = entry.life;
  if (!isFresh) {
    const epoch = Math.min(epochIn(marks, entry), marks.epoch);
    return { epoch, lifetime: Math.min(revalidate, stale), layout: () => UNPROVEN };
  }
  return {
    epoch: marks.epoch,
    lifetime: Math.min(revalidate, stale),
    layout(place) {
      // The render saw no request, so its layouts are static. If it ages, though, any of them may be the reason.
      const ofEntry = { isStatic: revalidate === FOREVER, invalidatedAt: marks.lastInvalidated(entry.tagHashes) };
      const planned = plannedLayout(target, place);
      return planned.isStatic ? planned : ofEntry;
    },
  };
}

function plannedLayout(target: Target<PageRoute>, place: string): ReturnType<Freshness["layout"]> {
  const { marks } = shelf.replica;
  const unknown = { isStatic: false, invalidatedAt: marks.lastInvalidated() };
  const layout = plan?.layouts[segmentId(place, target.segments)];
  if (!layout) return unknown;
  if (layout.readsData && planOf(target.route).fetchCache?.endsWith("no-store")) return unknown;
  if (marks.epoch === marks.start) return { isStatic: true, invalidatedAt: 0 };

  const byPath = marks.lastInvalidated(hashTags(pathTagsOf(target.route, urlSegmentsOf(target))));
  const byTag = marks.lastInvalidated(hashTags(layout.tags));
  // With other data it may take other branches than the build saw.
  if (layout.readsData && Math.max(byPath, byTag) > 0) return unknown;
  return { isStatic: true, invalidatedAt: Math.max(byPath, byTag) };
}
