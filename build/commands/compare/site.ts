// One of the two sites, as plain HTTP sees it.
import { REDIRECT_STATUSES } from "../../../protocol/http.ts";
import { BuildError } from "../../messages/build-error.ts";
import { escapeRegExp } from "../../project/dependencies/packages.ts";
import type { Observation } from "./observation.ts";

const TIMEOUT_MS = 60_000;
const MAX_REDIRECTS = 10;
const MAX_TEXT_BYTES = 5_000_000;
/** What `new Date()` leaves in a sitemap or in JSON-LD. Two builds never share it. */
const EXACT_TIME = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.(?!000)\d{3}Z/g;
const RECENT_MS = 24 * 3600_000;
/** What a server, a CDN or the framework says about itself and about the transfer. */
const OF_PLATFORM =
  /^(date|age|etag|vary|server|via|link|connection|keep-alive|last-modified|expires|accept-ranges|alt-svc|nel|report-to|server-timing|transfer-encoding|content-(length|encoding)|cache-status|(cdn-)?cache-control|location|refresh|set-cookie|x-(powered-by|matched-path|cache|next\S*|middleware-\S+|vercel-\S+|selvage-\S+|amz-\S+)|(cf|mf)-\S+)$/;

export interface Access {
  headers: [string, string][];
  cookies: [string, string][];
  /** Pages may load from other origins too. Those never get the headers and cookies. */
  allowsOthers: boolean;
}

export interface Reply {
  lines: Pick<Observation["lines"], "status" | "redirects" | "headers" | "text">;
  isPage: boolean;
}

export class Site {
  readonly origin: string;
  readonly access: Access;
  readonly #origins: RegExp;

  /** `origins` holds both sites', since a preview's canonical links may name production. */
  constructor(origin: string, origins: string[], access: Access) {
    this.origin = origin;
    this.access = access;
    const hosts = origins.map((it) => escapeRegExp(new URL(it).host));
    this.#origins = new RegExp(
      `(https?(://|%3A%2F%2F))?(${[...hosts, "(localhost|127\\.0\\.0\\.1)(:|%3A)\\d+"].join("|")})`,
      "g",
    );
  }

  /** Takes out what two builds of one app cannot share. */
  neutral = (text: string): string =>
    text
      .replace(this.#origins, "")
      .replace(/(\/|%2F)_next\1static\1[^\s"'&)]*?(\.\w+)?(\?dpl=[\w-]*)?(?=[\s"'&)]|:\d|$)/g, "/_next/static/*$2")
      .replace(
        /\/((?:apple-)?icon|favicon|(?:opengraph|twitter)-image)(\d*)(-\w{6})?((?:\.\w+)?(?:\/[^\s?]+)?)(\?\S*)?/g,
        "/$1$2$4",
      )
      .replace(/nonce-[\w+/=-]+/g, "nonce-*")
      .replace(EXACT_TIME, (time) =>
        Math.abs(Date.now() - Date.parse(time)) < RECENT_MS ? "(the time of the build)" : time,
      );

  /** The path, if the URL is on this site. */
  pathOf(href: string, base = this.origin): string | undefined {
    const url = URL.parse(href, base);
    return url?.origin === this.origin ? url.pathname + url.search : undefined;
  }

  async request(path: string): Promise<Response> {
    const { headers, cookies } = this.access;
    const cookie: [string, string][] =
      cookies.length > 0 ? [["cookie", cookies.map((pair) => pair.join("=")).join("; ")]] : [];
    const init = {
      headers: [["accept", "text/html,*/*"], ["accept-language", "en-US"], ...headers, ...cookie],
      redirect: "manual",
    } as RequestInit;
    try {
      return await fetch(this.origin + path, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
    } catch (error) {
      const cause = ((error as Error).cause as Error | undefined)?.message || (error as Error).message;
      throw new BuildError(`${this.origin}${path} did not answer (${cause}). Check that the site is up.`);
    }
  }

  /** Follows redirects as far as they stay on the site. */
  async read(start: string): Promise<Reply> {
    const redirects: string[] = [];
    for (let path = start; ;) {
      const response = await this.request(path);
      const location = REDIRECT_STATUSES.includes(response.status) ? response.headers.get("location") : null;
      const next = location === null ? undefined : this.pathOf(location, this.origin + path);
      if (location !== null) redirects.push(`${response.status} to ${this.neutral(next ?? location)}`);
      if (next !== undefined && redirects.length < MAX_REDIRECTS) {
        await response.body?.cancel();
        path = next;
        continue;
      }
      const type = location === null ? (response.headers.get("content-type") ?? "") : "";
      const isPage = type.startsWith("text/html");
      const isText = !isPage && /^text\/|json|xml/.test(type) && !type.startsWith("image/");
      const text = isText ? await textOf(response) : ((await response.body?.cancel()) ?? "");
      const lines = withUrlsSorted(this.neutral(text))
        .split(/\n|(?<=>)\s*(?=<[^/])|(?<=\/\w+>)|(?<=[,{])(?=")/)
        .map((line) => line.trim())
        .filter(Boolean);
      const headers = location === null ? this.#headersOf(response) : [];
      return { lines: { status: [String(response.status)], redirects, headers, text: lines }, isPage };
    }
  }

  #headersOf({ headers }: Response): string[] {
    const own = [...headers].filter(([name]) => !OF_PLATFORM.test(name));
    const lines = own.map(
      ([name, value]) => `${name}: ${name === "content-type" ? mediaTypeOf(value) : this.neutral(value)}`,
    );
    const cookies = headers.getSetCookie().map((cookie) => `set-cookie: ${cookie.split("=")[0]}`);
    // Shared caches are told different things by design. What a browser may keep is the app's choice.
    const lifetime = /(?<![\w-])max-age=[1-9]\d*/.exec(headers.get("cache-control") ?? "");
    return [
      ...lines,
      ...cookies.filter((it) => !/: (__cf|_vercel)/.test(it)),
      ...(lifetime ? [`cache-control: ${lifetime[0]}`] : []),
    ];
  }
}

/** The order of a sitemap means nothing, and often is that of a folder's listing. */
const withUrlsSorted = (text: string): string =>
  text.includes("<urlset")
    ? text.replace(/<url>.*<\/url>/s, (all) =>
        all
          .split(/\s*(?=<url>)/)
          .sort()
          .join(""),
      )
    : text;

const mediaTypeOf = (value: string): string =>
  value
    .split(";")[0]!
    .trim()
    .toLowerCase()
    .replace(/^(text|application)\/(xml|javascript)$/, "$2")
    .replace("vnd.microsoft.icon", "x-icon");

/** The start of a body that may never end. */
export async function textOf({ body, headers }: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  if (headers.get("content-type")?.includes("event-stream")) return (await body?.cancel()) ?? "";
  let size = 0;
  for await (const chunk of body ?? []) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_TEXT_BYTES) break;
  }
  return Buffer.concat(chunks).toString();
}
