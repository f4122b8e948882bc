declare module "next/server" {
  type UserAgent = import("./server.d.ts").UserAgent;
  type ProxyInit = ResponseInit & { request?: { headers?: Headers } };
  type ProxyResult = Response | null | undefined | void;

  export type { ImageResponseOptions } from "next/og";

  export class NextRequest extends Request {
    constructor(
      input: URL | RequestInfo,
      init?: RequestInit & {
        duplex?: "half";
        nextConfig?: Pick<import("./config.d.ts").NextConfig, "basePath" | "i18n" | "trailingSlash">;
      },
    );
    readonly nextUrl: import("./server.d.ts").NextURL;
    readonly cookies: import("./server.d.ts").RequestCookies;
  }

  export class NextResponse<Body = unknown> extends Response {
    protected readonly bodyType?: Body;
    readonly cookies: import("./server.d.ts").ResponseCookies;
    static json<Body>(body: Body, init?: ResponseInit): NextResponse<Body>;
    static redirect(url: string | URL, init?: number | ResponseInit): NextResponse;
    static rewrite(destination: string | URL, init?: ProxyInit): NextResponse;
    static next(init?: ProxyInit): NextResponse;
  }

  export class NextFetchEvent {
    readonly sourcePage: string;
    waitUntil(work: Promise<unknown>): void;
  }

  export interface ProxyConfig {
    matcher?: string | (string | import("./config.d.ts").Matcher)[];
    runtime?: string;
    regions?: string | string[];
    unstable_allowDynamic?: string | string[];
  }

  export type MiddlewareConfig = ProxyConfig;
  export type NextProxy = (request: NextRequest, event: NextFetchEvent) => ProxyResult | Promise<ProxyResult>;
  export type NextMiddleware = NextProxy;

  export const URLPattern: any;
  export function after(task: Promise<unknown> | (() => unknown)): void;
  export function connection(): Promise<void>;
  export function userAgent(request: { headers: Headers }): UserAgent;
  export function userAgentFromString(input: string | undefined): UserAgent;
}

declare module "next/headers" {
  export function headers(): Promise<Headers>;
  export function cookies(): Promise<import("./server.d.ts").CookieJar>;
  export function draftMode(): Promise<{ readonly isEnabled: boolean; enable(): void; disable(): void }>;
}

declare module "next/cache" {
  type Profile =
    "default" | "seconds" | "minutes" | "hours" | "days" | "weeks" | "max" | keyof CacheLifeProfiles | (string & {});

  /** Add the names of your own profiles to it. */
  export interface CacheLifeProfiles {}

  export function revalidatePath(path: string, type?: "page" | "layout"): undefined;
  export function revalidateTag(tag: string, profile?: Profile | { expire?: number }): undefined;
  export function updateTag(tag: string): undefined;
  export function refresh(): void;
  export function cacheLife(profile: Profile | { stale?: number; revalidate?: number; expire?: number }): void;
  export function cacheTag(...tags: string[]): void;
  export const unstable_cacheLife: typeof cacheLife;
  export const unstable_cacheTag: typeof cacheTag;
  export function unstable_cache<Work extends (...args: any[]) => Promise<any>>(
    work: Work,
    keyParts?: string[],
    options?: { revalidate?: number | false; tags?: string[] },
  ): Work;
  export function unstable_noStore(): void;
  export function io(): Promise<void>;
  export function prefetch(): Promise<void>;
  export function navigation(): Promise<void>;
}

declare module "next/og" {
  export interface ImageResponseOptions extends ResponseInit {
    width?: number;
    height?: number;
    debug?: boolean;
    emoji?: "twemoji" | "blobmoji" | "noto" | "openmoji" | "fluent" | "fluentFlat";
    fonts?: {
      name: string;
      data: ArrayBuffer | Uint8Array;
      weight?: number;
      style?: "normal" | "italic";
      lang?: string;
    }[];
  }

  export class ImageResponse extends Response {
    constructor(element: import("react").ReactElement, options?: ImageResponseOptions);
  }
}

declare module "@opennextjs/cloudflare" {
  interface Context {
    env: CloudflareEnv;
    cf: Record<string, any> | undefined;
    ctx: { waitUntil(work: Promise<unknown>): void };
  }

  export function getCloudflareContext(options: { async: true }): Promise<Context>;
  export function getCloudflareContext(options?: { async: false }): Context;
  export function initOpenNextCloudflareForDev(options?: object): Promise<void>;
}
