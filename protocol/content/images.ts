/** A glob of the config, as the source of a regular expression. An absent part matches anything. */
export interface SourcePattern {
  protocol?: string;
  hostname?: string;
  port?: string;
  pathname?: string;
  search?: string;
}

/** What `/_next/image` enforces. */
export interface OptimizerSettings {
  widths: number[];
  qualities: number[];
  formats: ("image/avif" | "image/webp")[];
  remotePatterns: SourcePattern[];
  localPatterns: SourcePattern[];
  minimumCacheTTL: number;
  maximumRedirects: number;
  maximumResponseBody: number;
  dangerouslyAllowLocalIP: boolean;
  dangerouslyAllowSVG: boolean;
  contentSecurityPolicy: string;
  contentDispositionType: string;
}

const LOCAL_HOST =
  /^(?:(?:.*\.)?localhost\.?|(?:0|10|127|169\.254|172\.(?:1[6-9]|2\d|3[01])|192\.168|100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7]))(?:\.\d+)+|\[(?:::|f[cd]|fe[89a-f]|64:ff9b:).*)$/;

export function matchesSource(pattern: SourcePattern, url: URL): boolean {
  const isSame = (wanted: string | undefined, actual: string) => wanted === undefined || wanted === actual;
  const fits = (source: string | undefined, actual: string) => source === undefined || new RegExp(source).test(actual);
  return (
    isSame(pattern.protocol, url.protocol.slice(0, -1)) &&
    isSame(pattern.port, url.port) &&
    isSame(pattern.search, url.search) &&
    fits(pattern.hostname, url.hostname) &&
    fits(pattern.pathname, url.pathname)
  );
}

/** Why the Worker must not fetch this URL, if it must not. */
export function refuseRemote(
  url: URL,
  settings: Pick<OptimizerSettings, "remotePatterns" | "dangerouslyAllowLocalIP">,
): string | undefined {
  if (url.protocol !== "http:" && url.protocol !== "https:") return '"url" must be a path, or an http or https URL.';
  if (!settings.remotePatterns.some((pattern) => matchesSource(pattern, url)))
    return '"url" is not allowed by images.remotePatterns.';
  if (!settings.dangerouslyAllowLocalIP && LOCAL_HOST.test(url.hostname)) return '"url" names a local address.';
  return undefined;
}

/** What to tell the developer if `src` is remote and no pattern allows it. */
export function unlistedImage(src: string, patterns: SourcePattern[]): string | undefined {
  const url = /^https?:/.test(src) ? URL.parse(src) : null;
  if (!url || patterns.some((pattern) => matchesSource(pattern, url))) return undefined;
  return `The image "${src}" will not load, because next.config does not allow it. Add { hostname: "${url.hostname}" } to images.remotePatterns.`;
}
