import { isRecord, isStringArray } from "../../protocol/json.ts";
import { normalizePath } from "../../protocol/path.ts";
import type { PageHead } from "../../protocol/payload.ts";
import { isIntercepting, listNodes, type TreeNode } from "../../protocol/segments.ts";
import type { ProofReason } from "./events.ts";
import { findNode, type ViewNode } from "./view.ts";

const MAX_DEPTH = 200;

/** `fits` checks what one kind of tree adds to a node's name, value and outlets. */
export function isTree(node: unknown, fits: (node: Record<string, unknown>) => boolean, depth = 0): boolean {
  if (!isRecord(node) || depth > MAX_DEPTH) return false;
  const { name, value = "", outlets = {} } = node;
  return (
    typeof name === "string" &&
    (typeof value === "string" || isStringArray(value)) &&
    fits(node) &&
    isRecord(outlets) &&
    Object.values(outlets).every((child) => isTree(child, fits, depth + 1))
  );
}

export function isPageHead(head: Record<string, unknown>): head is Record<string, unknown> & PageHead {
  const contents: unknown[] = [undefined, "sent", "left-out", "pending"];
  return isStringArray([head.route, head.path]) && isTree(head.tree, ({ content }) => contents.includes(content));
}

/** The tree itself says that it is an interception, so dropping the proof cannot hide that one is due. */
export function needsProof({ tree, proof }: PageHead): boolean {
  return proof !== undefined || [...listNodes(tree).values()].some(isIntercepting);
}

function isSamePath(one: string, other: string): boolean {
  const normal = normalizePath(one);
  return normal !== undefined && normal === normalizePath(other);
}

/** Where the payload's subtree goes, if the proof fits `tree` and the background that it was asked for. */
export function checkProof(
  head: PageHead,
  tree: ViewNode<unknown>,
  source: { path?: string; route?: string },
): ProofReason | [owner: string, outlet: string, subtree: TreeNode] {
  const proof: unknown = head.proof;
  if (proof === undefined) return "proof-missing";
  if (!isRecord(proof) || !isStringArray(proof.slot)) return "proof-malformed";
  const fields = [proof.sourceUrl, proof.sourceRoute, proof.targetUrl, proof.targetRoute, proof.slot[0], proof.slot[1]];
  if (!isStringArray(fields)) return "proof-malformed";
  const [sourceUrl = "", sourceRoute, targetUrl = "", targetRoute, owner = "", outlet = ""] = fields;
  if (!source.path || !isSamePath(sourceUrl, source.path) || sourceRoute !== (source.route ?? sourceRoute))
    return "stale-source";
  if (!isSamePath(targetUrl, head.path) || targetRoute !== head.route) return "wrong-target";
  const sent = listNodes(head.tree).get(owner)?.outlets ?? {};
  const isActive = findNode(tree, ({ id, outlets }) => id === owner && Object.hasOwn(outlets, outlet));
  return isActive && Object.hasOwn(sent, outlet) ? [owner, outlet, sent[outlet]!] : "inactive-slot";
}
