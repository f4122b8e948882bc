import type { DocumentHead } from "../../protocol/payload.ts";
import { childId, ROOT_ID, type TreeNode } from "../../protocol/segments.ts";
import { FIRST_BFCACHE_ID, mapOutlets, type View, type ViewNode, withoutHash } from "./view.ts";

/** The view of a document. The server and the browser must build the same one. */
export function firstView<Content>(head: DocumentHead, href: string, content: Content): View<Content> {
  const origin = { href: withoutHash(href) };
  const toNode = (node: TreeNode, id: string): ViewNode<Content> => ({
    id,
    name: node.name,
    value: node.value,
    hasUi: node.content !== undefined,
    content,
    origin,
    generation: 0,
    bfcacheId: FIRST_BFCACHE_ID,
    tripped: head.tripped?.[0] === id ? head.tripped[1] : undefined,
    outlets: mapOutlets(node.outlets, (child) => toNode(child, childId(id, child))),
  });
  const page = { path: head.path, route: head.route };
  return {
    href,
    envelope: head.envelope,
    tree: toNode(head.tree, ROOT_ID),
    metadata: content,
    page,
    isIntercepted: false,
  };
}
