import { basePath, i18n, skipTrailingSlashRedirect, trailingSlash } from "virtual:selvage/settings";
import { findLocale } from "../../protocol/pages/locales.ts";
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
import { plainReply, redirectReply } from "../http/replies.ts";
import { BROKEN_ENCODING } from "./arrival.ts";
import { addressOf, withLocale } from "./locale.ts";
import type { Passage, Step } from "./passage.ts";

function match(rule: Matcher, { visit, address }: Passage) {
  // A source that begins with a fixed word, and not with a locale, can only mean the URL as it was asked for.
  const word = i18n && rule.spellsLocale ? rule.prefix.slice(basePath.length).split("/")[1] : undefined;
  const locale = word && !findLocale(i18n!, word) ? address.locale : (address.locale ?? visit.locale);
  const pathname = rule.spellsLocale ? withLocale(address.pathname, locale) : address.pathname;
  return matchRule(rule, pathname, { origin: visit.origin, search: address.search, headers: visit.headers });
}

export function withConfigHeaders(rules: HeaderRule[], passage: Passage): Passage {
  let headers: Headers | undefined;
  for (const rule of rules) {
    const captures = match(rule, passage);
    if (!captures) continue;
    headers ??= new Headers();
    for (const { key, value } of rule.headers) {
      const name = fillHeader(key, captures).replace(/[^\w!#$%&'*+.^`|~-]/g, "");
      headers[name.toLowerCase() === "set-cookie" ? "append" : "set"](name, fillHeader(value, captures));
    }
  }
  return headers ? { ...passage, headers } : passage;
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

/** Applies each matching rule in turn. Ends early at another server, or when `find` has someone for the new address. */
export function applyRewrites(rules: RewriteRule[], passage: Passage, find?: (passage: Passage) => Step): Step {
  let step: Step = { passage };
  for (const rule of rules) {
    const captures = match(rule, step.passage);
    const to = captures && fillRewrite(rule.destination, captures, step.passage.address.search);
    if (!to) continue;
    if (to.origin) return { ...step, to: { kind: "other-server", url: to.origin + to.pathname + to.search } };
    step = rewritten(step.passage, resolvePath(to.pathname), to.search);
    if (!step.to && find) step = find(step.passage);
    if (step.to) break;
  }
  return step;
}

export function rewritten(passage: Passage, pathname: string, search: string): Step {
  const address = addressOf(pathname, search);
  return address ? { passage: { ...passage, address } } : { passage, to: plainReply(400, BROKEN_ENCODING) };
}
