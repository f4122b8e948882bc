import { parseUrlSegment, type ParamKind } from "./folder.ts";

export type Params = Record<string, string | string[]>;

export interface RouteTrie<Route> {
  route?: Route;
  static?: Map<string, RouteTrie<Route>>;
  dynamic?: RouteTrie<Route>;
  "catch-all"?: RouteTrie<Route>;
  "optional-catch-all"?: RouteTrie<Route>;
}

export function patternSegments(pattern: string): string[] {
  return pattern === "/" ? [] : pattern.slice(1).split("/");
}

/** A pattern is a URL path whose segments may be `[x]`, `[...x]` or `[[...x]]`. The first of two equal ones wins. */
export function buildTrie<Route extends { pattern: string }>(routes: Iterable<Route>): RouteTrie<Route> {
  const root: RouteTrie<Route> = {};
  for (const route of routes) {
    let node = root;
    for (const name of patternSegments(route.pattern)) {
      const segment = parseUrlSegment(name);
      if (segment.kind !== "static") {
        node = node[segment.kind] ??= {};
        continue;
      }
      const children = (node.static ??= new Map());
      node = children.get(segment.text) ?? {};
      children.set(segment.text, node);
    }
    node.route ??= route;
  }
  return root;
}

function routeOf<Route>(node: RouteTrie<Route> | undefined, passedOver: Route[] | undefined): Route | undefined {
  return passedOver?.includes(node?.route as Route) ? undefined : node?.route;
}

/** From the left, a static segment beats a dynamic one, which beats a catch-all. `segments` are decoded. */
export function matchTrie<Route>(
  node: RouteTrie<Route>,
  segments: readonly string[],
  passedOver?: Route[],
  depth = 0,
): Route | undefined {
  const segment = segments[depth];
  if (segment === undefined) return routeOf(node, passedOver) ?? routeOf(node["optional-catch-all"], passedOver);
  const exact = node.static?.get(segment);
  return (
    (exact && matchTrie(exact, segments, passedOver, depth + 1)) ??
    (node.dynamic && matchTrie(node.dynamic, segments, passedOver, depth + 1)) ??
    routeOf(node["catch-all"], passedOver) ??
    routeOf(node["optional-catch-all"], passedOver)
  );
}

/** What a param at `depth` captures. An optional catch-all that captures nothing has no value. */
export function capture(kind: ParamKind, segments: readonly string[], depth: number): string | string[] | undefined {
  if (kind === "dynamic") return segments[depth];
  return depth < segments.length ? segments.slice(depth) : undefined;
}

/** The params of a pattern that is known to match `segments`. */
export function paramsOf(pattern: string, segments: readonly string[]): Params {
  const entries: [string, string | string[]][] = [];
  patternSegments(pattern).forEach((name, depth) => {
    const segment = parseUrlSegment(name);
    if (segment.kind === "static") return;
    const value = capture(segment.kind, segments, depth);
    if (value !== undefined) entries.push([segment.param, value]);
  });
  // Unlike an assignment, this makes `__proto__` an ordinary key.
  return Object.fromEntries(entries);
}
