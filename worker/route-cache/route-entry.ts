import { joinPath } from "../../protocol/path.ts";
import type { TreeNode } from "../../protocol/segments.ts";
import { planOf } from "../platform/cache-plan.ts";
import type { Scope } from "../request/scope.ts";
import type { RouteTarget, Target } from "../routes/targets.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import { load, type Outcome, readEntry, type Wanted } from "../store/read-entry.ts";
import type { ResponseMeta } from "../store/stored-response.ts";
import type { RouteRenderer } from "./render-route.ts";
import type { ShellMeta } from "./shell-entry.ts";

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

export function keyOf({ route, segments, isFallback }: RouteTarget): string {
  return `${route.id} ${joinPath(segments)}${isFallback ? " fallback" : ""}`;
}

/** Undefined if the render failed and there is no older one. */
export function readRoute(
  scope: Scope,
  target: RouteTarget,
  renderer: RouteRenderer,
  ifMissing?: Wanted["ifMissing"],
): Promise<Outcome<RouteMeta> | undefined> {
  const plan = planOf(target.route);
  const render = async () => (await import("./render-route.ts")).renderRoute(scope.invocation, target, plan, renderer);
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
