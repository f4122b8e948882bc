import { basePath, i18n, trailingSlash } from "virtual:selvage/settings";
import { addLocale, findLocale, type I18n, onOtherDomain, preferredLocale } from "../../protocol/pages/locales.ts";
import { addBasePath } from "../../protocol/path.ts";
import { type Address, parseAddress, withPreferredSlash } from "../../protocol/rules/address.ts";
import { readCookie } from "../../protocol/rules/match.ts";
import type { Passage } from "./arrival.ts";
import { redirectReply } from "./replies.ts";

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

/** Sends a visitor who opens the home page to their own locale. */
export function redirectToLocale(config: I18n, { visit, address }: Passage): Response | undefined {
  if (config.localeDetection === false || address.locale || address.segments?.length !== 0 || visit.hints)
    return undefined;
  const { headers, origin } = visit;
  const wanted =
    findLocale(config, readCookie(headers.get("cookie"), "NEXT_LOCALE")) ??
    preferredLocale(config, headers.get("accept-language") ?? "");
  if (!wanted || wanted === visit.locale) return undefined;
  const elsewhere = onOtherDomain(config, new URL(origin).host, wanted, "/", basePath);
  return redirectReply(307, (elsewhere ?? withLocale(address.pathname, wanted)) + address.search);
}
