import { interceptionMarker, parseFolder } from "./folder.ts";
import { capture } from "./route-trie.ts";

// A folder whose name starts with an underscore is private, so no folder can take these names.
export const PAGE = "_page";
export const DEFAULT = "_default";

// What a payload holds besides the segments of its tree.
export const METADATA_ID = "_metadata";
export const GLOBAL_ERROR_ID = "_error";
export const ACTION_RESULT_ID = "_result";

/** One folder or leaf of a route, with the outlets that its layout renders. The root has the name "". */
export interface TreeNode {
  /** The folder's name, `_page`, or `_default` followed by `@slot` in a named slot. */
  name: string;
  /** What a dynamic folder captured, percent-encoded. */
  value?: string | string[];
  /** Where the segment's UI is. Absent for a folder that has no UI of its own. */
  content?: "sent" | "left-out" | "pending";
  /** The server found that this layout does not depend on the request. */
  static?: true;
  outlets?: Record<string, TreeNode>;
}

export const ROOT_ID = "/";

/** A segment's id is its place in `app/` together with the params down to it: `/posts/[id]=7/_page`. */
export function childId(parentId: string, { name, value }: Pick<TreeNode, "name" | "value">): string {
  return `${parentId === ROOT_ID ? "" : parentId}/${name}${value === undefined ? "" : `=${String(value)}`}`;
}

export const isLeaf = ({ name }: Pick<TreeNode, "name">): boolean => name.startsWith("_");
/** Nothing in this outlet matches the URL, so it holds its `default`. */
export const isUnmatched = ({ name }: Pick<TreeNode, "name">): boolean => name.startsWith(DEFAULT);
export const isIntercepting = ({ name }: Pick<TreeNode, "name">): boolean => interceptionMarker(name) !== "";

/** What the folder `name` takes from `segments`, when the folders above it have taken `depth` of them. */
export function enterFolder(
  name: string,
  segments: readonly string[],
  depth: number,
): { depth: number; param?: string; value?: string | string[] } {
  const folder = parseFolder(name);
  if (folder.kind === "static") return { depth: depth + 1 };
  if (!("param" in folder)) return { depth };
  const raw = capture(folder.kind, segments, depth);
  const value = typeof raw === "string" ? encodeURIComponent(raw) : raw?.map(encodeURIComponent);
  return { depth: depth + 1, param: folder.param, value };
}

/** The id of the folder at `place`, such as `/(shop)/[id]`, on a URL with these decoded segments. */
export function segmentId(place: string, segments: readonly string[]): string {
  let id = ROOT_ID;
  let depth = 0;
  for (const name of place === ROOT_ID ? [] : place.slice(1).split("/")) {
    const entered = enterFolder(name, segments, depth);
    id = childId(id, { name, value: entered.value });
    depth = entered.depth;
  }
  return id;
}

/** Every node of a tree with its id, parents first. */
export function listNodes<Node extends Pick<TreeNode, "name" | "value"> & { outlets?: Record<string, Node> }>(
  node: Node,
  id = ROOT_ID,
  found = new Map<string, Node>(),
): Map<string, Node> {
  found.set(id, node);
  for (const child of Object.values(node.outlets ?? {})) listNodes(child, childId(id, child), found);
  return found;
}

/** The tree with only the `children` outlet of the root layout, whose folder is at `place` and gets `fields`. */
export function withoutRootSlots<Node extends { outlets?: Record<string, Node> }>(
  node: Node,
  place: string,
  fields?: Partial<Node>,
): Node {
  const children = node.outlets!.children!;
  const below = place.replace(/^\/[^/]*/, "");
  const isRoot = place.length < 2;
  return {
    ...node,
    ...(isRoot && fields),
    outlets: { children: isRoot ? children : withoutRootSlots(children, below, fields) },
  };
}
