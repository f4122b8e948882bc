export const FETCH_CACHE_MODES = [
  "auto",
  "default-cache",
  "only-cache",
  "force-cache",
  "default-no-store",
  "only-no-store",
  "force-no-store",
] as const;
export const DYNAMIC_MODES = ["auto", "force-dynamic", "force-static", "error"] as const;

/** The segment options of a route's files, merged. */
export interface RouteOptions {
  dynamic?: (typeof DYNAMIC_MODES)[number];
  /** In seconds. */
  revalidate?: number;
  /** In `pages/`: when one entry without params stands in for a path's own. */
  shell?: "always" | "while-missing";
  fetchCache?: (typeof FETCH_CACHE_MODES)[number];
  /** `runtime = "edge"`, for which Next.js renders nothing ahead. */
  isEdge?: true;
  /** With Cache Components: `instant = false`, so the page need not have a shell. */
  mayBlock?: true;
  /** With Cache Components: `ensureStatic = "navigation"`, so the page must not have holes. */
  mustBeWhole?: true;
  /** With Cache Components: `prefetch = "force-disabled"`. */
  refusesPrefetch?: true;
  /** With Cache Components: `partialPrefetching`, or `prefetch = "partial"`. */
  prefetchesPartly?: true;
}

export interface RoutePlan extends RouteOptions {
  /** The starts of URLs for which the build left a shell that serves any params after them. */
  fallbacks?: string[];
  /** Its renders are stored. Otherwise each request has its own. */
  isCached?: true;
  /** Why not, for the owner. */
  dynamicReason?: string;
  /** The build left entries for it. */
  isPrerendered?: true;
  /** Params that the build did not list answer 404. */
  isClosed?: true;
  /** Only the build can render it, so its entries are served whenever a render fails. */
  compilesCode?: true;
}

/** What the build saw when it rendered a layout with no request. */
export interface StaticLayout {
  tags: string[];
  /** It read cached data, which a route's options or path can change. */
  readsData?: true;
}

/** What the build learned by prerendering. */
export interface CachePlan {
  routes: Record<string, RoutePlan>;
  /** By segment id. */
  layouts: Record<string, StaticLayout>;
  /** The kinds of data of which the build left entries. */
  dataKinds: string[];
  /** Whether any code of the app can invalidate. */
  canInvalidate: boolean;
}

/** "fetch", "function", "lasting-function" or "directive". */
export const kindOf = (dataKey: string) => dataKey.slice(0, dataKey.indexOf(":"));

/** Stands in the bundle until the plan is known. */
export const PLAN_PLACEHOLDER = "__SELVAGE_CACHE_PLAN__";

export const SEGMENT_OPTIONS = ["dynamic", "dynamicParams", "revalidate", "fetchCache"];
