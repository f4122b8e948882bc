import type { Hints } from "../../protocol/hints.ts";
import type { PageHead } from "../../protocol/payload.ts";
import { childId, isLeaf, ROOT_ID, segmentId, type TreeNode } from "../../protocol/segments.ts";
import { proveInterception } from "../routes/interception.ts";
import {
  dependsOnSource,
  envelopeOf,
  findSource,
  type PageRoute,
  pathOf,
  type Target,
  urlSegmentsOf,
} from "../routes/targets.ts";
import { decideLayout } from "./leave-out.ts";
import type { Freshness } from "./stored-page.ts";

/** The head for one client: `tree` has every segment as sent, and the head leaves out what that client may keep. */
export function pageHead(target: Target<PageRoute>, tree: TreeNode, freshness: Freshness, hints: Hints = {}): PageHead {
  const envelope = envelopeOf(target.route, freshness.epoch);
  const source = findSource(hints.source);

  function tailor(node: TreeNode, id: string, place: string): TreeNode {
    if (isLeaf(node)) return node;
    const outlets = Object.entries(node.outlets ?? {}).map(
      ([outlet, child]) => [outlet, tailor(child, childId(id, child), childId(place, { name: child.name }))] as const,
    );
    const tailored = { ...node, outlets: Object.fromEntries(outlets) };
    if (node.content !== "sent") return tailored;
    const { isStatic, invalidatedAt } = freshness.layout(place);
    const isShared = source?.route.layouts.includes(place) === true && segmentId(place, source.segments) === id;
    if (decideLayout({ id, isStatic, invalidatedAt, isShared }, hints, envelope).leaveOut)
      tailored.content = "left-out";
    if (isStatic) tailored.static = true;
    return tailored;
  }

  const path = pathOf(target);
  return {
    kind: "page",
    envelope,
    route: target.route.id,
    path,
    tree: tailor(tree, ROOT_ID, ROOT_ID),
    proof: proveInterception(target, path, source),
    lifetime: freshness.lifetime === undefined ? undefined : Math.min(freshness.lifetime, Number.MAX_SAFE_INTEGER),
    bySource: dependsOnSource(urlSegmentsOf(target)) || undefined,
  };
}
