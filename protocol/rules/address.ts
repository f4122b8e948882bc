import { removeBasePath, splitPath } from "../path.ts";

/** A URL of the app, in the one form that the proxy, the rules, the router and public files all see. */
export interface Address {
  /** In its canonical spelling, with `basePath` and any trailing slash. */
  pathname: string;
  /** With its "?", or "". */
  search: string;
  /** The decoded segments below `basePath`. Absent outside it. */
  segments: string[] | undefined;
  /** The locale prefix that the URL had. It is in neither `pathname` nor `segments`. */
  locale?: string;
}

/** Letters, digits and dots that start no segment: such a path has only one spelling. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)*\/?$/;
/** The escapes of `$ & + , : ; = @ [ ]`, which browsers leave as they are. */
const NEEDLESS_ESCAPE = /%(?:2[46BC]|3[ABD]|40|5[BD])/g;

/** The canonical spelling of these decoded segments. */
export function spellPath(segments: readonly string[]): string {
  return `/${segments.map(encodeURIComponent).join("/")}`.replace(NEEDLESS_ESCAPE, decodeURIComponent);
}

/** Resolves dot segments and backslashes as a browser does. Repeated slashes stay. */
export function resolvePath(pathname: string): string {
  return PLAIN_PATH.test(pathname) ? pathname : new URL(`http://host${pathname}`).pathname;
}

/** Undefined if the percent-encoding is broken. `pathname` has been through `resolvePath` or a URL parser. */
export function parseAddress(pathname: string, search: string, basePath: string): Address | undefined {
  if (!PLAIN_PATH.test(pathname)) {
    const segments = splitPath(pathname);
    if (!segments) return undefined;
    pathname = spellPath(segments) + (segments.length > 0 && pathname.endsWith("/") ? "/" : "");
  }
  const inner = removeBasePath(pathname, basePath);
  return { pathname, search, segments: inner === undefined ? undefined : splitPath(inner) };
}

/** The pathname with the trailing slash that the app wants. A file never has one. */
export function withPreferredSlash(pathname: string, trailingSlash: boolean): string {
  if (pathname === "/") return pathname;
  const bare = pathname.endsWith("/") ? pathname.slice(0, -1) : pathname;
  if (!trailingSlash) return bare;
  if (/\/\.well-known(\/|$)/.test(bare)) return pathname;
  const name = bare.slice(bare.lastIndexOf("/"));
  if (/\.\w+$/.test(name)) return bare;
  return name.includes(".") ? pathname : `${bare}/`;
}

/** The query without the parameter `name`. All else keeps its spelling. */
export function withoutParameter(search: string, name: string): string {
  if (!search.includes(name)) return search;
  const kept = search
    .slice(1)
    .split("&")
    .filter((pair) => pair !== name && !pair.startsWith(`${name}=`));
  return kept.length > 0 ? `?${kept.join("&")}` : "";
}
