import { basePath, skipTrailingSlashRedirect, trailingSlash } from "virtual:selvage/settings";
import { addBasePath } from "../../protocol/path.ts";
import type { UrlObject } from "../../types/components.d.ts";

const prefixed = (prefix: string, text: string | null | undefined): string =>
  !text || text.startsWith(prefix) ? (text ?? "") : prefix + text;

export function formatUrl(url: string | UrlObject): string {
  if (typeof url === "string") return url;
  const { protocol, auth, hostname, port, query } = url;
  const host = url.host ?? (hostname && hostname + (port ? `:${port}` : ""));
  const pairs = (values: object): string[][] =>
    Object.entries(values).flatMap(([key, value]) => [value].flat().map((one) => [key, String(one ?? "")]));
  const search = url.search || (query && typeof query === "object" ? String(new URLSearchParams(pairs(query))) : query);
  const path = (url.pathname ?? "").replace(/[?#]/g, encodeURIComponent);
  const start = host ? `//${auth ? `${auth}@` : ""}${host}${prefixed("/", path)}` : path;
  return (
    (protocol?.replace(/:?$/, ":") ?? "") +
    start +
    prefixed("?", search?.replaceAll("#", "%23")) +
    prefixed("#", url.hash)
  );
}

/** The URL for an `href` that the app wrote: below `basePath`, and with the configured trailing slash. */
export function appHref(href: string): string {
  if (!/^\/(?!\/)/.test(href)) return href;
  if (skipTrailingSlashRedirect) return addBasePath(href, basePath);
  return addBasePath(href, basePath).replace(/^[^?#]*/, (path) => {
    const bare = path.replace(/\/+$/, "");
    const isFile = /\.[^/]+$/.test(bare);
    return trailingSlash && !isFile ? `${bare}/` : bare || "/";
  });
}
