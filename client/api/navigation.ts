import { type ReactNode, use, useMemo, useSyncExternalStore } from "react";
import { cacheComponents } from "virtual:selvage/settings";
import { parseFolder } from "../../protocol/folder.ts";
import { ReadonlyURLSearchParams, type RedirectType } from "../../protocol/navigation-api.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { isLeaf } from "../../protocol/segments.ts";
import { CLIENT_RENDER_DIGEST, errorWithDigest, signalError, UNKNOWN_ACTION_ERROR } from "../../protocol/signals.ts";
import {
  BfcacheContext,
  BLANK_SEARCH,
  inDevelopment,
  NodeContext,
  ParamsContext,
  PathnameContext,
  type Router,
  RouterContext,
  SearchContext,
  ServerContext,
  ServerInsertedHTMLContext,
} from "../tree/contexts.ts";

export {
  forbidden,
  notFound,
  ReadonlyURLSearchParams,
  RedirectType,
  unauthorized,
} from "../../protocol/navigation-api.ts";
export { ServerInsertedHTMLContext } from "../tree/contexts.ts";
export { rethrowControlFlow as unstable_rethrow } from "../../protocol/signals.ts";

export function redirect(url: string, type: RedirectType = "replace"): never {
  throw signalError({ kind: "redirect", url, history: type, status: 307 });
}

export function permanentRedirect(url: string, type: RedirectType = "replace"): never {
  throw signalError({ kind: "redirect", url, history: type, status: 308 });
}

export function useRouter(): Router & { bfcacheId: string } {
  const [router, bfcacheId] = [use(RouterContext), use(BfcacheContext)];
  return useMemo(() => ({ ...router, bfcacheId }), [router, bfcacheId]);
}

function readPath(api: string): void {
  if (import.meta.env.SSR && cacheComponents) use(ServerContext)?.readPath?.(api);
}

export function usePathname(): string {
  readPath("usePathname()");
  return use(PathnameContext);
}

export function useParams<Shape extends Record<string, string | string[] | undefined> = Params>(): Shape {
  readPath("useParams()");
  return use(ParamsContext) as Shape;
}

const ignore = () => () => {};

export function useSearchParams(): ReadonlyURLSearchParams {
  if (import.meta.env.SSR && use(ServerContext)?.hasSearch === false) {
    if (cacheComponents) use(ServerContext)?.readSearch("useSearchParams()");
    throw errorWithDigest("useSearchParams() renders in the browser on a static page.", CLIENT_RENDER_DIGEST);
  }
  const own = use(SearchContext);
  if (import.meta.env.DEV) inDevelopment.readsQuery = true;
  if (import.meta.env.SSR) use(ServerContext)?.noteSearchUse?.();
  // A page that is forced to be static was rendered without the query, and must hydrate so.
  const wasKnown = () => import.meta.env.SSR || !own || !document.querySelector(`meta[name=${BLANK_SEARCH}]`);
  const search = useSyncExternalStore(ignore, () => true, wasKnown) ? own : "";
  return useMemo(() => new ReadonlyURLSearchParams(search), [search]);
}

export function useSelectedLayoutSegments(parallelRouteKey = "children"): string[] | null {
  const own = use(NodeContext);
  // Under `pages/`.
  if (!own) return null;
  const segments: string[] = [];
  for (let node = own.outlets[parallelRouteKey]; node && !isLeaf(node); node = node.outlets.children) {
    const folder = parseFolder(node.name);
    if ("param" in folder && node.value === undefined) readPath("useSelectedLayoutSegments()");
    const name = "param" in folder ? node.value : node.name.replace(/^%5F/i, "_");
    if (folder.kind !== "slot" && name !== undefined) segments.push([name].flat().join("/"));
  }
  return segments;
}

export function useSelectedLayoutSegment(parallelRouteKey = "children"): string | null {
  return useSelectedLayoutSegments(parallelRouteKey)?.at(parallelRouteKey === "children" ? 0 : -1) ?? null;
}

export function useServerInsertedHTML(callback: () => ReactNode): void {
  use(ServerInsertedHTMLContext)?.(callback);
}

export function unstable_isUnrecognizedActionError(error: unknown): error is Error {
  return error instanceof Error && error.name === UNKNOWN_ACTION_ERROR;
}
