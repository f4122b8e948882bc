import type { Hints } from "../../protocol/hints.ts";
import { noteRequestApi } from "../cache/scope.ts";
import type { CookieJar } from "./cookie-jar.ts";
import { currentScope } from "./scope.ts";

/** One visitor's request, after the proxy and the rewrites. */
export interface Visit {
  /** As it arrived. Read its method, body and signal, but take the headers from `headers`. */
  request: Request;
  /** With the proxy's changes. */
  headers: Headers;
  origin: string;
  /** As the visitor spelled it, with `basePath`. */
  pathname: string;
  /** The visitor's query, with its "?" and without the navigation marker. */
  search: string;
  /** The query that the route sees, after rewrites. */
  routeSearch: string;
  /** Present on a navigation request, and on an action that the router posts. */
  hints?: Hints;
  /** Set if the app configures `i18n`. */
  locale?: string;
  /** From the Content-Security-Policy header. */
  nonce?: string;
  phase: "proxy" | "render" | "action" | "handler" | "after";
  /** Set when an action did something after which the page on screen must be rendered again. */
  needsRefresh?: boolean;
  cookies?: CookieJar;
  /** The `Set-Cookie` lines that `cookies()` has made. */
  setCookies?: Map<string, string>;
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
  return { request, headers: request.headers, origin, pathname, search: "", routeSearch: "", phase: "render" };
}
