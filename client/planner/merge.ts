import { childId, isLeaf, isUnmatched, listNodes, type TreeNode } from "../../protocol/segments.ts";
import type { Reply } from "./events.ts";
import { findNode, isPending, mapOutlets, type Origin, type ViewNode } from "./view.ts";

export interface Merge<Content> {
  reply: Reply<Content>;
  origin: Origin;
  bfcacheId: string;
  /** Set when the payload left out a segment that the client does not hold. */
  lacksSegment?: boolean;
}

/** The node for `sent`, which takes the place of `shown`. */
export function mergeNode<Content>(
  sent: TreeNode,
  id: string,
  shown: ViewNode<Content> | undefined,
  merge: Merge<Content>,
): ViewNode<Content> {
  const { reply, origin } = merge;
  if (
    shown &&
    isUnmatched(sent) &&
    !isUnmatched(shown) &&
    !findNode(shown, (node) => isPending(node) && node.generation >= 0)
  ) {
    return shown;
  }
  const same = shown?.id === id ? shown : undefined;
  let content = sent.content === "sent" ? reply.content : undefined;
  if (sent.content === "left-out") {
    const held = same?.generation === reply.generation ? same.content : undefined;
    content = isLeaf(sent) ? undefined : (held ?? reply.offer?.layouts.get(id));
    merge.lacksSegment ||= content === undefined;
  }
  return {
    id,
    name: sent.name,
    value: sent.value,
    hasUi: sent.content !== undefined,
    content,
    origin,
    generation: reply.generation,
    bfcacheId: same?.bfcacheId ?? merge.bfcacheId,
    outlets: mapOutlets(sent.outlets, (child, name) => {
      const before = same && Object.hasOwn(same.outlets, name) ? same.outlets[name] : undefined;
      return mergeNode(child, childId(id, child), before, merge);
    }),
  };
}

/** Puts an intercepting subtree into one outlet, and keeps everything else. */
export function graft<Content>(
  shown: ViewNode<Content>,
  [owner, outlet, subtree]: [string, string, TreeNode],
  merge: Merge<Content>,
): ViewNode<Content> {
  if (!findNode(shown, ({ id }) => id === owner)) return shown;
  const outlets = mapOutlets(shown.outlets, (child, name) =>
    shown.id === owner && name === outlet
      ? mergeNode(subtree, childId(owner, subtree), child, merge)
      : graft(child, [owner, outlet, subtree], merge),
  );
  return { ...shown, outlets };
}

export const isSameOrigin = (one: Origin, other: Origin): boolean =>
  one.href === other.href && one.source === other.source;

/** Replaces the stale UI that a reply from `origin` holds. A page depends on its query, so it needs its own origin. */
export function renew<Content>(
  tree: ViewNode<Content>,
  sentTree: TreeNode,
  { reply, origin }: Merge<Content>,
): ViewNode<Content> {
  const sent = listNodes(sentTree);
  function visit(node: ViewNode<Content>): ViewNode<Content> {
    const outlets = mapOutlets(node.outlets, visit);
    const isRenewed =
      node.generation < reply.generation &&
      sent.get(node.id)?.content === "sent" &&
      (!isLeaf(node) || isSameOrigin(node.origin, origin));
    const fresh = { content: reply.content, generation: reply.generation, tripped: undefined };
    return { ...node, outlets, ...(isRenewed && fresh) };
  }
  return visit(tree);
}

/** A shell's segments have holes, so no later navigation may keep them. */
export function unproven<Content>(node: ViewNode<Content>, shell: Content): ViewNode<Content> {
  const outlets = mapOutlets(node.outlets, (child) => unproven(child, shell));
  return { ...node, outlets, generation: node.content === shell ? -1 : node.generation };
}
