import { basePath, i18n, skipTrailingSlashRedirect, trailingSlash } from "virtual:selvage/settings";
import { parseUrlSegment } from "../../protocol/folder.ts";
import { queryOf } from "../../protocol/page-props.ts";
import { addLocale, onOtherDomain, splitLocale } from "../../protocol/pages/locales.ts";
import { removeBasePath, splitPath } from "../../protocol/path.ts";
import { buildTrie, matchTrie, type Params, paramsOf, patternSegments } from "../../protocol/route-trie.ts";
import { withPreferredSlash } from "../../protocol/rules/address.ts";
import { appHref, formatUrl } from "../links/href.ts";
import type { NextRouter, TransitionOptions, Url } from "../../types/pages.d.ts";

/** Where a link or a call of the router leads. The paths have no `basePath` and no locale. */
export interface Destination {
  /** What to load. */
  url: string;
  /** What the address bar shows. */
  as: string;
  locale: string | undefined;
  /** Set for a URL outside the app. */
  external?: string;
}

type Here = Pick<NextRouter, "pathname" | "asPath" | "locale" | "defaultLocale">;

const BASE = "http://app";

export const pathOf = (href: string): string => href.replace(/[?#].*/s, "");
export const searchOf = (href: string): string => /^[^?#]*(\?[^#]*)/.exec(href)?.[1] ?? "";

export function matchPattern(pattern: string, href: string): Params | undefined {
  const segments = splitPath(pathOf(href));
  return segments && matchTrie(buildTrie([{ pattern }]), segments) && paramsOf(pattern, segments);
}

/** Moves values from the query, or from `known`, into the params of the path. Undefined if one is missing. */
function interpolate(href: string, known: Params = {}): string | undefined {
  const path = pathOf(href);
  if (!path.includes("/[")) return href;
  const values = { ...queryOf(searchOf(href)), ...known };
  const query = new URLSearchParams(searchOf(href));
  const parts = patternSegments(path).flatMap((name) => {
    const segment = parseUrlSegment(name);
    if (segment.kind === "static") return [name];
    query.delete(segment.param);
    const value = Object.hasOwn(values, segment.param) ? values[segment.param] : undefined;
    return value ? [value].flat().map(encodeURIComponent) : segment.kind === "optional-catch-all" ? [] : [undefined];
  });
  return parts.includes(undefined)
    ? undefined
    : `/${parts.join("/")}${query.size > 0 ? `?${query}` : ""}${/#.*/s.exec(href)?.[0] ?? ""}`;
}

/** The path in the app of a URL that the browser or the server gave. Undefined if it lies outside. */
export function fromBrowser(url: URL): [locale: string | undefined, href: string] | undefined {
  const path = url.origin === location.origin ? removeBasePath(url.pathname, basePath) : undefined;
  return path === undefined ? undefined : splitLocale(i18n, path + url.search + url.hash);
}

export const toBrowser = (href: string, locale: string | undefined, defaultLocale: string | undefined): string =>
  appHref(addLocale(href, locale, defaultLocale));

/** Undefined for a URL of another site. */
function absolute(url: Url, here: Here): string | undefined {
  const text = formatUrl(url);
  // A query alone may hold the params of the current route, as `{ query: { ...router.query, page: 2 } }` does.
  const refilled =
    typeof url !== "string" &&
    text.startsWith("?") &&
    matchPattern(here.pathname, here.asPath) &&
    interpolate(here.pathname + text);
  if (refilled) return refilled;
  const isEmptyQuery = typeof url !== "string" && url.query && !url.pathname && !text.startsWith("?");
  const parsed = URL.parse(text, BASE + (isEmptyQuery ? pathOf(here.asPath) : here.asPath));
  if (parsed?.origin === BASE) {
    const path = parsed.pathname.replace(/^\/+/, "/");
    return (skipTrailingSlashRedirect ? path : withPreferredSlash(path, trailingSlash)) + parsed.search + parsed.hash;
  }
  const own = parsed && !import.meta.env.SSR ? fromBrowser(parsed) : undefined;
  return own && addLocale(own[1], own[0]);
}

export function resolveDestination(
  url: Url,
  as: Url | undefined,
  option: TransitionOptions["locale"],
  here: Here,
): Destination {
  const [written, mask] = [absolute(url, here), as ? absolute(as, here) : undefined];
  if (written === undefined || (as && mask === undefined)) {
    const external = formatUrl(as || url);
    return { url: external, as: external, locale: undefined, external };
  }
  const [ownLocale, href] = splitLocale(i18n, written);
  const [maskLocale, shown] = mask === undefined ? [] : splitLocale(i18n, mask);
  const filled =
    interpolate(href, shown === undefined ? undefined : matchPattern(pathOf(href), shown)) ?? shown ?? href;
  const locale = i18n && (option || maskLocale || ownLocale || (option === false ? here.defaultLocale : here.locale));
  const host = import.meta.env.SSR ? "" : location.host;
  const external =
    i18n && locale && locale !== here.locale ? onOtherDomain(i18n, host, locale, shown ?? filled, basePath) : undefined;
  return { url: filled, as: shown ?? filled, locale, external };
}
