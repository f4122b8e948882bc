import type { Hints } from "../../protocol/hints.ts";
import { withSetCookies } from "../http/cookie-header.ts";
import { noteRequestApi } from "./fill.ts";
import { currentScope } from "./scope.ts";

/** One visitor's request, after the proxy and the rewrites. */
export interface Visit {
  /** As it arrived. Read its method, body and signal, but take the headers from `headers`. */
  readonly request: Request;
  /** With the proxy's changes. */
  readonly headers: Headers;
  readonly origin: string;
  /** As the visitor spelled it, with `basePath`. */
  readonly pathname: string;
  /** The visitor's query, with its "?" and without the navigation marker. */
  readonly search: string;
  /** The query that the route sees, after rewrites. */
  readonly routeSearch: string;
  /** Present on a navigation request, and on an action that the router posts. */
  readonly hints?: Hints;
  /** It asked for the props of a page in `pages/`, under `/_next/data`. `pathname` is that of the page. */
  readonly isForData?: boolean;
  /** Set if the app configures `i18n`. */
  readonly locale?: string;
  /** From the Content-Security-Policy header. */
  readonly nonce?: string;
  readonly effects: Effects;
}

/** What the app has done that the reply must carry. Every stage of one request shares it. */
export interface Effects {
  /** An action did something after which the page on screen must be rendered again. */
  needsRefresh?: boolean;
  /** The `Set-Cookie` lines that `cookies()` has made. */
  setCookies?: Map<string, string>;
}

/** Runs another request through the whole pipeline, the proxy included. */
export type Dispatch = (request: Request) => Promise<Response>;

export const pendingSetCookies = ({ effects }: Visit): string[] => [...(effects.setCookies?.values() ?? [])];

/** The `Cookie` header, with the changes that the response will make. */
export function cookieHeaderOf(visit: Visit): string {
  return withSetCookies(visit.headers.get("cookie"), pendingSetCookies(visit));
}

/** The request, for the API named `api`. In a cacheable render this makes the route dynamic, and throws. */
export function currentVisit(api: string): Visit {
  const scope = currentScope();
  const visit = (scope && noteRequestApi(scope, api)) ?? scope?.visit;
  if (!visit) throw new Error(`${api} was called outside a request. Call it while a page, action or handler runs.`);
  return visit;
}

/** A request that says nothing about any visitor, for routes that are forced to be static. */
export function blankVisit(pathname: string): Visit {
  const origin = "http://localhost:3000";
  const request = new Request(origin + pathname);
  return { request, headers: request.headers, origin, pathname, search: "", routeSearch: "", effects: {} };
}
