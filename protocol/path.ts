/** The decoded segments of a pathname, or undefined if its percent-encoding is broken. */
export function splitPath(pathname: string): string[] | undefined {
  const segments = pathname.split("/").filter((segment) => segment !== "");
  if (!pathname.includes("%")) return segments;
  try {
    return segments.map(decodeURIComponent);
  } catch {
    return undefined;
  }
}

/** The one spelling of these segments. An encoded slash stays inside its segment. */
export function joinPath(segments: readonly string[]): string {
  return `/${segments.map(encodeURIComponent).join("/")}`;
}

/** Gives `/café`, `/caf%c3%a9/` and `/caf%C3%A9` one spelling. Undefined if the text is no valid path. */
export function normalizePath(pathname: string): string | undefined {
  const segments = splitPath(pathname);
  return segments?.every((segment) => segment.isWellFormed()) ? joinPath(segments) : undefined;
}

/** Puts `basePath` before a root-relative URL. Any other URL is returned as it is. */
export function addBasePath(href: string, basePath: string): string {
  if (basePath === "" || !href.startsWith("/") || href.startsWith("//")) return href;
  return basePath + (/^\/($|[?#])/.test(href) ? href.slice(1) : href);
}

/** The pathname below `basePath`, or undefined if it lies outside. */
export function removeBasePath(pathname: string, basePath: string): string | undefined {
  if (pathname === basePath) return "/";
  return pathname.startsWith(`${basePath}/`) ? pathname.slice(basePath.length) : undefined;
}
