import { basePath, i18n, trailingSlash } from "virtual:selvage/settings";
import { addLocale, findLocale } from "../../protocol/pages/locales.ts";
import { addBasePath } from "../../protocol/path.ts";
import { type Address, parseAddress, withPreferredSlash } from "../../protocol/rules/address.ts";

/** Parses a path of the app. A locale prefix goes into `locale`, so that one rule or matcher covers every locale. */
export function addressOf(pathname: string, search: string): Address | undefined {
  const address = parseAddress(pathname, search, basePath);
  const locale = i18n && findLocale(i18n, address?.segments?.[0]);
  if (!address?.segments || !locale) return address;
  const rest = address.pathname.slice(basePath.length).replace(/^\/[^/]+/, "");
  return { pathname: basePath + rest || "/", search, segments: address.segments.slice(1), locale };
}

/** `pathname`, which has `basePath`, with `locale` after that. */
export function withLocale(pathname: string, locale: string | undefined): string {
  if (!i18n || !locale) return pathname;
  const path = addBasePath(addLocale(pathname.slice(basePath.length) || "/", locale), basePath);
  return trailingSlash ? withPreferredSlash(path, true) : path;
}
