import type { TreeNode } from "../../protocol/segments.ts";

/** One render of a page, complete, and the same for every visitor. */
export interface StoredPage {
  status: number;
  /** The `location` of a redirect. */
  location?: string;
  /** Empty for an intercepting route, which no document can ask for. */
  html: Uint8Array;
  tree: TreeNode;
  /** Each segment as a Flight stream of its own, by id. */
  segments: [id: string, flight: Uint8Array][];
}

/** What the cache knows, at one moment, about the layouts of the route that is being served. */
export interface Freshness {
  /** The render epoch for the payload's envelope. */
  epoch: number;
  /** For how many seconds a static page stays right. Absent for a page that is rendered per request. */
  lifetime?: number;
  /**
   * `place` is one of the route's `layouts`. `invalidatedAt` is the last epoch at which anything that the layout may
   * depend on was invalidated: the current epoch if its tags are not known, and Infinity if the epoch is not.
   */
  layout(place: string): { isStatic: boolean; invalidatedAt: number };
}
