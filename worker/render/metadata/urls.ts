import { trailingSlash } from "virtual:selvage/settings";
import type { Url } from "../../../types/metadata.d.ts";

/** What relative URLs in metadata are relative to. */
export interface UrlContext {
  base: URL | undefined;
  /** The page's own path, which `./` and `../` start from. */
  pathname: string;
  /** Social images must be absolute, so they get this origin when there is no `metadataBase`. */
  fallbackOrigin(): string;
}

/** Unlike a browser, this keeps the path of `base` in front of a path that starts with a slash. */
export function composeUrl(url: Url, base: URL): URL {
  if (typeof url !== "string" || URL.canParse(url)) return new URL(url);
  return new URL(
    `${base.pathname}/${url}`.replace(/^[^?#]*/, (path) => path.replace(/\/{2,}/g, "/")),
    base,
  );
}

function fromPage(url: string, pathname: string): string {
  if (!/^\.\.?\//.test(url)) return url;
  const resolved = new URL(url, `http://host${pathname.replace(/\/?$/, "/")}`);
  return resolved.pathname.replace(/(?<=.)\/$/, "") + resolved.search + resolved.hash;
}

/** The URL of a page, such as the canonical one. Without a base, it stays relative. */
export function pageUrl(url: Url, { base, pathname }: UrlContext): string {
  const given = typeof url === "string" ? fromPage(url, pathname) : url;
  if (!base && typeof given === "string" && !URL.canParse(given)) return given;
  const full = base ? composeUrl(given, base) : new URL(given);
  const isOwnPage = full.origin === base?.origin && !/\.\w+$/.test(full.pathname) && !full.search && !full.hash;
  if (trailingSlash && isOwnPage) return full.href.replace(/\/?$/, "/");
  return full.href === `${full.origin}/` ? full.origin : full.href;
}

export function imageUrl(url: Url, { base, fallbackOrigin }: UrlContext): string {
  return typeof url === "string" && URL.canParse(url)
    ? new URL(url).href
    : composeUrl(url, base ?? new URL(fallbackOrigin())).href;
}
