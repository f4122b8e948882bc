import { parseUrlSegment } from "../../protocol/folder.ts";
import { joinPath } from "../../protocol/path.ts";
import type { InterceptionProof } from "../../protocol/payload.ts";
import type { PageRecord } from "../../protocol/route-table.ts";
import { buildTrie, matchTrie, patternSegments } from "../../protocol/route-trie.ts";
import { segmentId } from "../../protocol/segments.ts";

interface Match<Route> {
  route: Route;
  segments: string[];
}

/** Whether the source shows the route's outlet, and shares with the target what the marker does not climb over. */
function canHost({ pattern, intercepts }: PageRecord, source: Match<PageRecord>, segments: string[]): boolean {
  if (!intercepts || !source.route.layouts.includes(intercepts.owner)) return false;
  return patternSegments(pattern)
    .slice(0, intercepts.hostDepth)
    .every((name, depth) => {
      const [folder, value] = [parseUrlSegment(name), source.segments[depth]];
      if (depth < intercepts.sharedDepth && segments[depth] !== value) return false;
      return folder.kind === "static" ? folder.text === value : value !== undefined;
    });
}

/** The route that shows the URL `segments` over `source`. Among equal patterns, the deepest host wins. */
export function intercept<Route extends PageRecord>(
  routes: Route[],
  source: Match<PageRecord>,
  segments: string[],
): Match<Route> | undefined {
  if (joinPath(source.segments) === joinPath(segments)) return undefined;
  const candidates = routes
    .filter((route) => canHost(route, source, segments))
    .map((route) => ({ route, ...route.intercepts! }))
    .sort((a, b) => b.hostDepth - a.hostDepth || b.owner.length - a.owner.length);
  const found = matchTrie(buildTrie(candidates), segments);
  if (!found) return undefined;
  const hosted = [...source.segments.slice(0, found.hostDepth), ...segments.slice(found.sharedDepth)];
  return { route: found.route, segments: hosted };
}

export function proveInterception(
  { route, segments }: Match<PageRecord>,
  targetUrl: string,
  source: Match<PageRecord> | undefined,
): InterceptionProof | undefined {
  if (!route.intercepts || !source) return undefined;
  return {
    sourceUrl: joinPath(source.segments),
    sourceRoute: source.route.id,
    slot: [segmentId(route.intercepts.owner, segments), route.intercepts.outlet],
    targetUrl,
    targetRoute: route.id,
  };
}
