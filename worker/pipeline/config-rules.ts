import { skipTrailingSlashRedirect } from "virtual:selvage/pipeline";
import { trailingSlash } from "virtual:selvage/settings";
import { resolvePath, withPreferredSlash } from "../../protocol/rules/address.ts";
import {
  fillDestination,
  fillHeader,
  fillRewrite,
  type HeaderRule,
  type RedirectRule,
  type RewriteRule,
} from "../../protocol/rules/destination.ts";
import { type Matcher, matchRule } from "../../protocol/rules/match.ts";
import type { Passage } from "./arrival.ts";
import { addressOf, withLocale } from "./locale.ts";
import { relay } from "./relay.ts";
import { plainReply, redirectReply } from "./replies.ts";

function match(rule: Matcher, { visit, address }: Passage) {
  const pathname = rule.spellsLocale ? withLocale(address.pathname, address.locale ?? visit.locale) : address.pathname;
  return matchRule(rule, pathname, { origin: visit.origin, search: address.search, headers: visit.headers });
}

export function collectHeaders(rules: HeaderRule[], passage: Passage): void {
  for (const rule of rules) {
    const captures = match(rule, passage);
    if (!captures) continue;
    const headers = (passage.headers ??= new Headers());
    for (const { key, value } of rule.headers) {
      const name = fillHeader(key, captures).replace(/[^\w!#$%&'*+.^`|~-]/g, "");
      headers[name.toLowerCase() === "set-cookie" ? "append" : "set"](name, fillHeader(value, captures));
    }
  }
}

/** Redirects a path with repeated slashes, or with the wrong ending. */
export function redirectSlashes({ visit, address }: Passage): Response | undefined {
  const isChecked = !skipTrailingSlashRedirect && address.segments !== undefined;
  // Taking the locale off can hide the ending of the path as it was asked for.
  const asked = address.locale ? visit.pathname.replace(/\/+/g, "/") : address.pathname;
  const preferred = isChecked ? withPreferredSlash(asked, trailingSlash) : asked;
  if (preferred === asked && !visit.pathname.includes("//")) return undefined;
  return redirectReply(308, preferred + address.search);
}

export function findRedirect(rules: RedirectRule[], passage: Passage): Response | undefined {
  for (const rule of rules) {
    const captures = match(rule, passage);
    const to = captures && fillDestination(rule.destination, captures, passage.address.search);
    if (!to) continue;
    const pathname = to.origin || rule.spellsLocale ? to.pathname : withLocale(to.pathname, passage.address.locale);
    return redirectReply(rule.status, to.origin + pathname + to.search + to.hash);
  }
  return undefined;
}

/**
 * Applies each matching rule in turn. Ends early at another server, or when `answer` has something for the new address.
 */
export function applyRewrites<Answer>(
  rules: RewriteRule[],
  passage: Passage,
  answer?: (passage: Passage) => Answer | undefined,
): Answer | Response | Promise<Response> | undefined {
  for (const rule of rules) {
    const captures = match(rule, passage);
    const to = captures && fillRewrite(rule.destination, captures, passage.address.search);
    if (!to) continue;
    if (to.origin) return relay(to.origin + to.pathname + to.search, passage.visit);
    const address = addressOf(resolvePath(to.pathname), to.search);
    if (!address) return plainReply(400, "The URL's percent-encoding is broken.");
    passage.address = address;
    const found = answer?.(passage);
    if (found) return found;
  }
  return undefined;
}
