import { basePath, i18n } from "virtual:selvage/settings";
import { splitLocale } from "../../protocol/pages/locales.ts";
import { removeBasePath } from "../../protocol/path.ts";
import { spellPath } from "../../protocol/rules/address.ts";
import { draftCookie, isDraft } from "../request/draft.ts";
import type { Visit } from "../request/visit.ts";
import type { HandlerRoute, Route, Target } from "../routes/targets.ts";
import type { Caller } from "./order.ts";

export type PagesTarget = Target<HandlerRoute>;

/** Stands for all paths of a route. No URL has empty segments. */
export const SHELL = ["", ""];

/** The target under which a page is stored: each locale has its own entry. */
export function stored({ route, segments }: PagesTarget, locale: string | undefined): PagesTarget {
  return { route, segments: locale === undefined ? segments : [locale, ...segments] };
}

/** The reverse of `stored`. A shell has no segments. */
export function unstored({ segments }: PagesTarget): { locale?: string; segments?: string[] } {
  const own = i18n ? segments.slice(1) : segments;
  return { locale: i18n && segments[0], segments: own[0] === "" ? undefined : own };
}

export function callerOf(visit: Visit, segments: string[]): Caller {
  const { request, headers, pathname, search, routeSearch, nonce } = visit;
  const [, path] = splitLocale(i18n, removeBasePath(pathname, basePath) ?? pathname);
  const { name, value, secure, sameSite } = draftCookie();
  return {
    request,
    headers,
    asPath: path + search,
    path: spellPath(segments),
    search: routeSearch,
    nonce,
    isDraft: isDraft(visit),
    draftCookie: `${name}=${value}; Path=/; HttpOnly; SameSite=${sameSite}${secure ? "; Secure" : ""}`,
  };
}

/** Every route of `pages/` loads the same module. */
export const loadBridge = (route: Route) => route.load() as Promise<unknown> as Promise<typeof import("./bridge.ts")>;
