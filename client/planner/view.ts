import type { Envelope } from "../../protocol/envelope.ts";
import { isLeaf, type TreeNode } from "../../protocol/segments.ts";
import type { AccessStatus } from "../../protocol/signals.ts";

/** How to ask the server for a piece of UI again. */
export interface Origin {
  /** Root-relative. */
  href: string;
  /** The background over which it was intercepted. */
  source?: string;
}

/** `Content` is the reply that holds a segment's UI. The planner never looks inside it. */
export interface ViewNode<Content> extends Pick<TreeNode, "name" | "value"> {
  id: string;
  /** False for a folder that only passes its children through. */
  hasUi: boolean;
  /** Absent while the UI is pending, and in a view that was read from history. */
  content?: Content;
  origin: Origin;
  /** How many invalidations had happened when the UI was requested. */
  generation: number;
  bfcacheId: string;
  /** The document's HTML shows this boundary in place of the node's children. */
  tripped?: AccessStatus;
  outlets: Record<string, ViewNode<Content>>;
}

/** Everything that is on screen. */
export interface View<Content> {
  /** Path, query and hash, as in the address bar. */
  href: string;
  envelope: Envelope;
  tree: ViewNode<Content>;
  metadata?: Content;
  /** The page, or under a modal its background. */
  page: { path: string; route: string };
  /** The last commit had an interception proof. */
  isIntercepted: boolean;
}

export const FIRST_BFCACHE_ID = "_b_0_";

export const withoutHash = (href: string): string => href.split("#")[0]!;

export function originOf({ href, page, isIntercepted }: View<unknown>): Origin {
  return { href: withoutHash(href), source: isIntercepted ? page.path : undefined };
}

/** Searches children before parents. */
export function findNode<Content>(
  node: ViewNode<Content>,
  test: (node: ViewNode<Content>) => boolean,
): ViewNode<Content> | undefined {
  for (const child of Object.values(node.outlets)) {
    const found = findNode(child, test);
    if (found) return found;
  }
  return test(node) ? node : undefined;
}

export function mapOutlets<From, To>(
  outlets: Record<string, From> = {},
  map: (child: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(outlets).map(([name, child]) => [name, map(child, name)]));
}

export const isPending = (node: ViewNode<unknown>): boolean => node.hasUi && node.content === undefined;

export const isLayout = (node: ViewNode<unknown>): boolean => node.hasUi && !isLeaf(node);
