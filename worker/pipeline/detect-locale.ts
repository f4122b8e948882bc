import { basePath } from "virtual:selvage/settings";
import { findLocale, type I18n, onOtherDomain, preferredLocale } from "../../protocol/pages/locales.ts";
import { readCookie } from "../../protocol/rules/match.ts";
import { redirectReply } from "../http/replies.ts";
import { withLocale } from "./locale.ts";
import type { Passage } from "./passage.ts";

/** Sends a visitor who opens the home page to their own locale. */
export function redirectToLocale(config: I18n, { visit, address }: Passage): Response | undefined {
  if (
    config.localeDetection === false ||
    address.locale ||
    address.segments?.length !== 0 ||
    visit.hints ||
    visit.isForData
  )
    return undefined;
  const { headers, origin } = visit;
  const wanted =
    findLocale(config, readCookie(headers.get("cookie"), "NEXT_LOCALE")) ??
    preferredLocale(config, headers.get("accept-language") ?? "");
  if (!wanted || wanted === visit.locale) return undefined;
  const elsewhere = onOtherDomain(config, new URL(origin).host, wanted, "/", basePath);
  return redirectReply(307, (elsewhere ?? withLocale(address.pathname, wanted)) + address.search);
}
