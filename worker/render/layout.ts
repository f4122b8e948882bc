import type { Params } from "../../protocol/route-trie.ts";
import { childId, enterFolder, isLeaf, isUnmatched, ROOT_ID, type TreeNode } from "../../protocol/segments.ts";
import type { ModuleNode } from "../routes/app-modules.ts";
import type { PageRoute, Target } from "../routes/targets.ts";

/** A node of a route's tree on one URL. */
export interface Segment {
  id: string;
  place: string;
  module: ModuleNode;
  parent?: Segment;
  /** The params down to this segment, percent-encoded. */
  params: Params;
}

export interface RouteLayout {
  /** With every segment that the route renders marked as sent. */
  tree: TreeNode;
  /** By id, parents first and the `children` outlet before named slots. */
  segments: Map<string, Segment>;
}

export function layOut({ segments: path }: Target<PageRoute>, root: ModuleNode): RouteLayout {
  const segments = new Map<string, Segment>();

  function visit(segment: Segment, value: TreeNode["value"], depth: number): TreeNode {
    const { id, place, module, params } = segment;
    segments.set(id, segment);
    const node: TreeNode = { name: module.name, value };
    if (isLeaf(module) || Object.keys(module.files).length > 0) node.content = "sent";
    const outlets = Object.entries(module.outlets).map(([outlet, child]) => {
      const entered = isLeaf(child) ? { depth } : enterFolder(child.name, path, depth);
      const own = entered.param && entered.value !== undefined ? { ...params, [entered.param]: entered.value } : params;
      const ids = { id: childId(id, { name: child.name, value: entered.value }), place: childId(place, child) };
      return [
        outlet,
        visit({ ...ids, module: child, parent: segment, params: own }, entered.value, entered.depth),
      ] as const;
    });
    if (outlets.length > 0) node.outlets = Object.fromEntries(outlets);
    return node;
  }

  return { tree: visit({ id: ROOT_ID, place: ROOT_ID, module: root, params: {} }, undefined, 0), segments };
}

/**
 * The tree for a prefetch of a dynamic page: what lies below a loading UI is pending.
 * Undefined if some page has no loading UI above it, since a prefetch must not run it.
 */
export function cutAtLoading(tree: TreeNode, { segments }: RouteLayout): TreeNode | undefined {
  let isComplete = true;

  function cut(node: TreeNode, id: string, isCovered: boolean): TreeNode {
    const isPending = isCovered && node.content === "sent";
    if (isLeaf(node) && !isUnmatched(node) && !isCovered) isComplete = false;
    // A loading UI above a layout that stays on screen is not shown again.
    const covers = (isCovered && node.content !== "left-out") || segments.get(id)?.module.files.loading !== undefined;
    const outlets = Object.entries(node.outlets ?? {}).map(([name, child]) => [
      name,
      cut(child, childId(id, child), covers),
    ]);
    return { ...node, content: isPending ? "pending" : node.content, outlets: Object.fromEntries(outlets) };
  }

  const shell = cut(tree, ROOT_ID, false);
  return isComplete ? shell : undefined;
}
