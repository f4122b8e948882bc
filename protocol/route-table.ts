/** What the build records about a route. The Worker can read all of it without loading the route's modules. */
export type RouteRecord = PageRecord | HandlerRecord;

interface BaseRecord {
  /** The route's main file below `app/`, without its extension: `/(shop)/items/[id]/page`. Unique. */
  id: string;
  /** `/items/[id]`. For an intercepting route: the URL of the folder that holds it, then the intercepting folders. */
  pattern: string;
}

export interface HandlerRecord extends BaseRecord {
  kind: "handler";
  /** Set for a file in `pages/`. Like a handler, it answers with whole responses and has no segments. */
  pages?: "page" | "api";
}

export interface PageRecord extends BaseRecord {
  kind: "page";
  /** The place of the root layout. */
  root: string;
  /** The place of each folder of the route that has UI of its own, such as `/` and `/(shop)/items`. */
  layouts: string[];
  intercepts?: Interception;
}

export interface Interception {
  /** The pattern of the URLs that are intercepted. */
  pattern: string;
  /** How many URL segments lie above the marker. They are taken from the source. */
  hostDepth: number;
  /** How many of those the target shares; the marker climbs over the rest. */
  sharedDepth: number;
  /** The place of the folder whose outlet the route fills. It must be on screen. */
  owner: string;
  outlet: string;
}

/** The id of the route that answers URLs which nothing matches. */
export const NOT_FOUND_ID = "/_not-found";
