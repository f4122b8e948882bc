import { deploymentVersion } from "virtual:selvage/app";
import type { RoutePlan } from "../../protocol/cache/plan.ts";
import { joinPath } from "../../protocol/path.ts";
import type { TreeNode } from "../../protocol/segments.ts";
import { readerOf } from "../data-cache/reader.ts";
import { regeneratorOf } from "../ledger/bindings.ts";
import { planOf } from "../platform/cache-plan.ts";
import type { Scope } from "../request/scope.ts";
import type { RouteTarget, Target } from "../routes/targets.ts";
import type { Entry } from "../store/entry.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import type { Link } from "../store/link.ts";
import { loadBuilt, type Outcome, readEntry, type Wanted, WORTH_KV } from "../store/read-entry.ts";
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

/** Undefined if the render failed and no older one may be served. */
export function readRoute(
  scope: Scope,
  target: RouteTarget,
  renderer: RouteRenderer,
  options?: Partial<Pick<Wanted, "ifMissing" | "acceptsStale">>,
): Promise<Outcome<RouteMeta> | undefined> {
  const { invocation } = scope;
  const { route, segments, isFallback } = target;
  const [key, plan] = [keyOf(target), planOf(route)];
  const wanted: Wanted<RouteMeta> = {
    key,
    isPrerendered: isFallback ?? plan.isPrerendered,
    isBrief: isBrief(plan),
    reader: readerOf({ invocation, target }),
    acceptsStale: true,
    fallsBack: plan.compilesCode ? "always" : "unproven",
    render: async () => (await import("./render-route.ts")).renderRoute(invocation, target, plan, renderer),
    renderElsewhere: () =>
      regeneratorOf(invocation.env, deploymentVersion + key)
        .regenerate({ version: deploymentVersion, routeId: route.id, segments, isFallback })
        .catch(() => false),
    ...options,
  };
  // The error was logged where it was thrown.
  return readEntry(shelf, linkOf(scope), wanted).catch(() => undefined);
}

const isBrief = ({ revalidate }: RoutePlan) => revalidate !== undefined && revalidate <= WORTH_KV.later;

/** The latest entry, fresh or not. Nothing is rendered. */
export async function findEntry(link: Link, target: Target): Promise<Entry | undefined> {
  const wanted = {
    key: keyOf(target),
    isBrief: isBrief(planOf(target.route)),
    acceptsStale: true,
    render: async () => undefined,
  };
  const held = shelf.memory.get(wanted.key) ?? (await loadBuilt(shelf, link, wanted));
  const [{ look }, { isFresh }] = await Promise.all([import("../store/look.ts"), import("../store/search.ts")]);
  const search = { shelf, link, wanted, proof: true, arrivedAt: Date.now() } as const;
  return isFresh(search, held) ? held : (await look(search, held, "peek")).entry;
}

/** Whether some entry exists, so that an answer need not wait for a first render. */
export async function isAtHand(scope: Scope, target: Target): Promise<boolean> {
  return (shelf.memory.get(keyOf(target)) ?? (await findEntry(linkOf(scope), target))) !== undefined;
}

/** Whether the build listed these params. Only listed ones ever have an entry in a closed route. */
export async function isListed(scope: Scope, target: Target): Promise<boolean> {
  const key = keyOf(target);
  return (shelf.memory.get(key) ?? (await shelf.loadPrerendered(linkOf(scope), key))) !== undefined;
}
