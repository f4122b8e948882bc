import { pagesRouter } from "virtual:selvage/pages-router";
import { basePath, i18n } from "virtual:selvage/settings";
import { parseHints } from "../../protocol/hints.ts";
import { ACTION_HEADER, HINTS_HEADER, NAVIGATION_MARKER } from "../../protocol/http.ts";
import { defaultLocaleOn } from "../../protocol/pages/locales.ts";
import { resolvePath, withoutParameter } from "../../protocol/rules/address.ts";
import { type Matcher, matchRule, spellingsOf } from "../../protocol/rules/match.ts";
import type { Visit } from "../request/visit.ts";
import { addressOf, withLocale } from "./locale.ts";
import type { Passage } from "./passage.ts";

export const BROKEN_ENCODING = "The URL's percent-encoding is broken.";

/** Reads a request's URL and hints, once. A string says why the request is malformed. */
export function readArrival(request: Request): Passage | string {
  // Slicing is enough for an absolute URL, and is far cheaper than parsing it.
  const { url, headers } = request;
  const pathStart = url.indexOf("/", 8);
  const queryStart = url.indexOf("?", pathStart);
  const asked = resolvePath(url.slice(pathStart, queryStart < 0 ? undefined : queryStart));
  const pathname = pagesRouter?.pageOfDataUrl(asked, url) ?? asked;
  const isForData = pathname !== asked;
  const query = queryStart < 0 || queryStart === url.length - 1 ? "" : url.slice(queryStart);
  const search = withoutParameter(query, NAVIGATION_MARKER);
  const address = addressOf(pathname, search);
  if (!address) return BROKEN_ENCODING;

  const { method } = request;
  const isFromRouter =
    method === "POST" ? headers.has(ACTION_HEADER) : method === "GET" && (search !== query || isForData);
  const written = isFromRouter ? headers.get(HINTS_HEADER) : null;
  const hints = written === null ? undefined : parseHints(written);
  if (written !== null && !hints) return `The ${HINTS_HEADER} header is too long or broken.`;

  const origin = url.slice(0, pathStart);
  const locale = i18n && (address.locale ?? defaultLocaleOn(i18n, new URL(url).host));
  return {
    visit: { request, headers, origin, pathname, search, routeSearch: search, hints, isForData, locale, effects: {} },
    address,
  };
}

export const isNavigation = (visit: Visit): boolean => visit.hints !== undefined && visit.request.method === "GET";

export function isProxied(matchers: Matcher[], { visit, address }: Passage): boolean {
  if (!address.segments) return false;
  return matchers.some((matcher) => {
    const pathname = matcher.spellsLocale ? withLocale(address.pathname, visit.locale) : address.pathname;
    return spellingsOf(pathname.slice(basePath.length) || "/").some((path) => matchRule(matcher, path, visit));
  });
}
