import { childId, enterFolder, isLeaf, ROOT_ID, type TreeNode } from "./segments.ts";

/** Gives a shell's tree the params of one URL, and lists the ids that this changes. */
export function withValues(tree: TreeNode, segments: string[]): { tree: TreeNode; renamed: [string, string][] } {
  const renamed: [string, string][] = [];
  function visit(node: TreeNode, depth: number, from: string, to: string): TreeNode {
    if (from !== to && node.content) renamed.push([from, to]);
    const outlets = Object.entries(node.outlets ?? {}).map(([outlet, child]) => {
      const entered = isLeaf(child) ? { depth } : enterFolder(child.name, segments, depth);
      const valued = { ...child, value: entered.value };
      return [outlet, visit(valued, entered.depth, childId(from, child), childId(to, valued))];
    });
    return node.outlets ? { ...node, outlets: Object.fromEntries(outlets) } : node;
  }
  return { tree: visit(tree, 0, ROOT_ID, ROOT_ID), renamed };
}
