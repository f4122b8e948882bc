import { isRecord, isStringArray } from "../../protocol/json.ts";
import { isTree } from "./check-head.ts";
import { FIRST_BFCACHE_ID, mapOutlets, type View, type ViewNode } from "./view.ts";

const VERSION = 1;

/** What history remembers of a view: enough to fetch all of it again, in this document or a later one. */
export interface HistoryEntry {
  version: number;
  /** Names the snapshot in memory, if this document still has it. */
  key: string;
  view: View<never>;
}

function stripNode(node: ViewNode<unknown>, rename: (id: string) => string): ViewNode<never> {
  const outlets = mapOutlets(node.outlets, (child) => stripNode(child, rename));
  return {
    ...node,
    content: undefined,
    tripped: undefined,
    generation: -1,
    bfcacheId: rename(node.bfcacheId),
    outlets,
  };
}

/** Every document starts with the same bfcacheId, so history holds it under the name `document`. */
export function toHistoryEntry(view: View<unknown>, key: string, document: string): HistoryEntry {
  const tree = stripNode(view.tree, (id) => (id === FIRST_BFCACHE_ID ? document : id));
  return { version: VERSION, key, view: { ...view, tree, metadata: undefined } };
}

function isStoredNode({ id, bfcacheId, origin, outlets }: Record<string, unknown>): boolean {
  return (
    isRecord(outlets) &&
    isRecord(origin) &&
    isStringArray([id, bfcacheId, origin.href, origin.source ?? ""]) &&
    /^\/(?![/\\\s])/.test(origin.href as string)
  );
}

/** Undefined for state that is foreign or corrupt. */
export function fromHistoryEntry(value: unknown, document: string): HistoryEntry | undefined {
  if (!isRecord(value) || value.version !== VERSION || !isRecord(value.view)) return undefined;
  const { page, tree, envelope } = value.view;
  if (!isRecord(page) || !isRecord(envelope) || !isStringArray([value.key, page.path, page.route])) return undefined;
  if (!isTree(tree, isStoredNode)) return undefined;
  const { key, view } = value as unknown as HistoryEntry;
  const own = stripNode(view.tree, (id) => (id === document ? FIRST_BFCACHE_ID : id));
  return { version: VERSION, key, view: { ...view, tree: own, metadata: undefined } };
}
