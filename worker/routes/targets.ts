import { deploymentVersion, graphVersion, routes } from "virtual:selvage/app";
import { type Envelope, SCHEMA_VERSION } from "../../protocol/envelope.ts";
import { joinPath, splitPath } from "../../protocol/path.ts";
import type { HandlerRecord, PageRecord } from "../../protocol/route-table.ts";
import { buildTrie, matchTrie } from "../../protocol/route-trie.ts";
import { ROOT_ID } from "../../protocol/segments.ts";
import type { AppModule, PageModules } from "./app-modules.ts";
import { intercept } from "./interception.ts";

export interface PageRoute extends PageRecord {
  load(): Promise<PageModules>;
}

export interface HandlerRoute extends HandlerRecord {
  load(): Promise<AppModule>;
}

export const isInPages = (route: Route | undefined): boolean => route?.kind === "handler" && route.pages !== undefined;

export type Route = PageRoute | HandlerRoute;

/** A route and its params, which is all that a cacheable render may know. */
export interface Target<Kind extends Route = Route> {
  route: Kind;
  /** The decoded values for the segments of `route.pattern`. */
  segments: string[];
}

const isIntercepting = (route: Route): route is PageRoute => route.kind === "page" && route.intercepts !== undefined;
const trie = buildTrie<Route>(routes.filter((route) => !isIntercepting(route)));
const interceptingRoutes = routes.filter(isIntercepting);

/** `source` is the hint of a navigation request. Without it, no intercepting route matches. */
export function findTarget(segments: string[], source?: string, passedOver?: Route[]): Target | undefined {
  const from = interceptingRoutes.length > 0 ? findSource(source) : undefined;
  const intercepted = from && intercept(interceptingRoutes, from, segments);
  if (intercepted && !passedOver?.includes(intercepted.route)) return intercepted;
  const route = matchTrie(trie, segments, passedOver);
  return route && { route, segments };
}

/** The page that a client says it is on. */
export function findSource(path: string | undefined): Target<PageRoute> | undefined {
  const segments = path === undefined ? undefined : splitPath(path);
  if (!segments?.every((segment) => segment.isWellFormed())) return undefined;
  const route = matchTrie(trie, segments);
  return route?.kind === "page" ? { route, segments } : undefined;
}

/** Whether a route answers before the `afterFiles` rewrites do. */
export function isFixed(route: Route): boolean {
  return isIntercepting(route) || !route.pattern.includes("/[");
}

/** Whether a navigation to these segments can end on different routes, depending on its source. */
export function dependsOnSource(segments: string[]): boolean {
  return matchTrie(interceptedTrie, segments) !== undefined;
}

const interceptedTrie = buildTrie(interceptingRoutes.flatMap((route) => route.intercepts ?? []));

/** The decoded segments of the URL that a target answers. */
export function urlSegmentsOf({ route, segments }: Target): string[] {
  if (route.kind === "handler" || !route.intercepts) return segments;
  return [...segments.slice(0, route.intercepts.sharedDepth), ...segments.slice(route.intercepts.hostDepth)];
}

/** The normalised path that a target answers, without `basePath`. */
export function pathOf(target: Target): string {
  return joinPath(urlSegmentsOf(target));
}

export function envelopeOf(route: Route, renderEpoch: number): Envelope {
  const rootBoundaryId = route.kind === "page" ? route.root : ROOT_ID;
  return { schemaVersion: SCHEMA_VERSION, graphVersion, deploymentVersion, rootBoundaryId, renderEpoch };
}

/** With `isFallback`, `segments` is only the start of a URL, and the params after it are open. */
export type RouteTarget = Target & { isFallback?: true };
