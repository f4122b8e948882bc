import type { RoutePlan } from "../../../protocol/cache/plan.ts";
import { joinPath } from "../../../protocol/path.ts";
import type { TreeNode } from "../../../protocol/segments.ts";
import type { Target } from "../../routes.ts";
import type { Scope } from "../../scope/scope.ts";
import { linkOf, shelf } from "../isolate.ts";
import type { ShellMeta } from "../partial/shell.ts";
import { load, type Outcome, readEntry, type Wanted } from "../store/read.ts";
import type { ResponseMeta } from "../stored-response.ts";

/** Its parts are the HTML, then the Flight stream of each id. */
export interface PageMeta {
  kind: "page";
  status: number;
  location?: string;
  tree: TreeNode;
  ids: string[];
}

/** Stands where a page would, to say that this one is rendered for each request. */
export interface DynamicMeta {
  kind: "dynamic";
  reason: string;
}

export type RouteMeta = PageMeta | ShellMeta | ResponseMeta | DynamicMeta;

/** With `isFallback`, `segments` is only the start of a URL, and the params after it are open. */
export type RouteTarget = Target & { isFallback?: true };

export function keyOf({ route, segments, isFallback }: RouteTarget): string {
  return `${route.id} ${joinPath(segments)}${isFallback ? " fallback" : ""}`;
}

/** Undefined if the render failed and there is no older one. */
export function readRoute(
  scope: Scope,
  target: RouteTarget,
  plan: RoutePlan,
  ifMissing?: Wanted["ifMissing"],
): Promise<Outcome<RouteMeta> | undefined> {
  const render = async () => (await import("./render.ts")).renderRoute(scope.invocation, target, plan);
  const isPrerendered = target.isFallback ?? plan.isPrerendered;
  const wanted = { key: keyOf(target), isPrerendered, acceptsStale: true, fallsBack: true, ifMissing, render };
  // The error was logged where it was thrown.
  return readEntry(shelf, linkOf(scope), wanted).catch(() => undefined);
}

/** Whether some entry exists, fresh or not, so that an answer need not wait for a first render. */
export async function isAtHand(scope: Scope, target: Target): Promise<boolean> {
  const wanted = { key: keyOf(target), isPrerendered: true };
  return (shelf.memory.get(wanted.key) ?? (await load(shelf, linkOf(scope), wanted, true)).entry) !== undefined;
}

/** Whether the build listed these params. Only listed ones ever have an entry in a closed route. */
export async function isListed(scope: Scope, target: Target): Promise<boolean> {
  const key = keyOf(target);
  return (shelf.memory.get(key) ?? (await shelf.loadPrerendered(linkOf(scope), key))) !== undefined;
}
