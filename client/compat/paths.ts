// The helpers for paths and URLs that libraries import from the internals of Next.js.
import { basePath, trailingSlash } from "virtual:selvage/settings";

export { formatUrl, formatUrl as formatWithValidation } from "../links/href.ts";

export function parsePath(path: string): { pathname: string; query: string; hash: string } {
  const [, pathname = "", query = "", hash = ""] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(path)!;
  return { pathname, query, hash };
}

/** Leaves the query and hash as they are, and a path that does not start with a slash. */
function withPathname(path: string, change: (pathname: string) => string): string {
  const { pathname, query, hash } = parsePath(path);
  return path.startsWith("/") ? change(pathname) + query + hash : path;
}

export const ensureLeadingSlash = (path: string): string => (path.startsWith("/") ? path : `/${path}`);
export const removeTrailingSlash = (path: string): string => path.replace(/\/$/, "") || "/";
export const addPathPrefix = (path: string, prefix = ""): string => withPathname(path, (pathname) => prefix + pathname);
export const pathHasPrefix = (path: string, prefix: string): boolean =>
  `${parsePath(path).pathname}/`.startsWith(`${prefix}/`);
export const removePathPrefix = (path: string, prefix: string): string =>
  pathHasPrefix(path, prefix) ? ensureLeadingSlash(path.slice(prefix.length)) : path;

export const normalizePathTrailingSlash = (path: string): string =>
  withPathname(path, (pathname) =>
    trailingSlash && !/\.[^/]+\/?$/.test(pathname) ? pathname.replace(/\/?$/, "/") : removeTrailingSlash(pathname),
  );
export const addBasePath = (path: string): string => normalizePathTrailingSlash(addPathPrefix(path, basePath));
export const hasBasePath = (path: string): boolean => pathHasPrefix(path, basePath);
export const removeBasePath = (path: string): string =>
  basePath ? ensureLeadingSlash(path.slice(basePath.length)) : path;

export const isGroupSegment = (name: string): boolean => /^\(.*\)$/.test(name);
export const isParallelRouteSegment = (name: string): boolean => name.startsWith("@") && name !== "@children";
export const isDynamicRoute = (route: string): boolean => /\/(\(\.+\))*\[[^/]+\](?=\/|$)/.test(route);

/** The URL's pattern for a file's path below `app/`. */
export function normalizeAppPath(path: string): string {
  const names = path.replace(/(^|\/)(page|route)$/, "").split("/");
  return `/${names.filter((name) => name && !isGroupSegment(name) && !name.startsWith("@")).join("/")}`;
}

export const isAbsoluteUrl = (url: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(url);
export const getLocationOrigin = (): string => location.origin;
export const getURL = (): string => location.href.slice(location.origin.length);
export const getDisplayName = (component: string | { displayName?: string; name?: string }): string =>
  typeof component === "string" ? component : component.displayName || component.name || "Unknown";

export function isLocalURL(url: string): boolean {
  if (!isAbsoluteUrl(url)) return true;
  const target = URL.canParse(url) ? new URL(url) : undefined;
  return target !== undefined && target.origin === globalThis.location?.origin && hasBasePath(target.pathname);
}
