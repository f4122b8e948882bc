import { type Context, createContext, type ReactNode } from "react";
import type { Params } from "../../protocol/route-trie.ts";
import type { LinkProps, NavigateOptions, PrefetchOptions } from "../../types/components.d.ts";
import { FIRST_BFCACHE_ID, type ViewNode } from "../planner/view.ts";
import type { Content } from "./model.ts";

export type { NavigateOptions, PrefetchOptions };

export interface Router {
  push(href: string, options?: NavigateOptions): void;
  replace(href: string, options?: NavigateOptions): void;
  refresh(): void;
  prefetch(href: string, options?: PrefetchOptions): void;
  back(): void;
  forward(): void;
  /** The router of `pages/` reads a link's props itself. */
  forLink?(props: LinkProps): Router;
  /** On what `forLink` gives: where that link leads. */
  target?: string;
}

/** What only a render on the server has. */
export interface ServerRender {
  /** False in a cacheable render, which cannot know the query. */
  hasSearch: boolean;
  /** Asks for the query on behalf of `api`, which ends a cacheable render. */
  readSearch(api: string): string;
  /** Present in a shell that serves many URLs, where it suspends for good. */
  readPath?(api: string): void;
  /** Present where the query is hidden from the page. */
  noteSearchUse?(): void;
  nonce?: string;
  /** The markup is that of `_document`, which the browser never hydrates. */
  isInert?: boolean;
  /** The callbacks of `useServerInsertedHTML`. */
  inserted: (() => ReactNode)[];
}

function onServer(): never {
  throw new Error(
    "The router was called during a render on the server. Call it in an effect or an event handler, or use redirect().",
  );
}

export const RouterContext: Context<Router> = createContext<Router>({
  push: onServer,
  replace: onServer,
  refresh: onServer,
  prefetch: onServer,
  back: onServer,
  forward: onServer,
});
export const ServerContext: Context<ServerRender | undefined> = createContext<ServerRender | undefined>(undefined);
export const ServerInsertedHTMLContext: Context<((callback: () => ReactNode) => void) | null> =
  /* @__PURE__ */ createContext<((callback: () => ReactNode) => void) | null>(null);
/** The name of a `<meta>` which says that `useSearchParams` gave nothing on the server. */
export const BLANK_SEARCH = "selvage-blank-search";
/** Without `basePath`. */
export const PathnameContext: Context<string> = createContext("/");
export const SearchContext: Context<string> = createContext("");
export const ParamsContext: Context<Params> = createContext<Params>({});
/** The segment that is being rendered. */
export const NodeContext: Context<ViewNode<Content> | undefined> = createContext<ViewNode<Content> | undefined>(
  undefined,
);
export const BfcacheContext: Context<string> = createContext(FIRST_BFCACHE_ID);
/** Filled in on the server, for what must leave a hole in a shell but is no hook. */
export const shells: { holeForIo?(): Promise<never> | undefined } = {};
/** Whether a client component of this tab has read the query, which a render on the server does not show. */
export const inDevelopment = { readsQuery: false };
