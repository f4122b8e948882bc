import type { DomainLocale } from "./config.d.ts";

export interface UserAgent {
  isBot: boolean;
  ua: string;
  browser: { name?: string; version?: string; major?: string };
  device: { model?: string; type?: string; vendor?: string };
  engine: { name?: string; version?: string };
  os: { name?: string; version?: string };
  cpu: { architecture?: string };
}

export interface RequestCookie {
  name: string;
  value: string;
}

export interface ResponseCookie extends RequestCookie {
  domain?: string;
  path?: string;
  expires?: number | Date;
  maxAge?: number;
  httpOnly?: boolean;
  secure?: boolean;
  partitioned?: boolean;
  priority?: "low" | "medium" | "high";
  sameSite?: boolean | "lax" | "strict" | "none";
}

interface CookieReader<Cookie> {
  get(name: string | { name: string }): Cookie | undefined;
  getAll(name?: string | { name: string }): Cookie[];
  has(name: string): boolean;
  toString(): string;
}

export interface RequestCookies extends CookieReader<RequestCookie>, Iterable<[string, RequestCookie]> {
  readonly size: number;
  set(...args: [name: string, value: string] | [cookie: RequestCookie]): this;
  delete(names: string | string[]): boolean | boolean[];
  clear(): this;
}

export interface ResponseCookies extends CookieReader<ResponseCookie> {
  set(...args: [name: string, value: string, options?: Partial<ResponseCookie>] | [cookie: ResponseCookie]): this;
  delete(cookie: string | Omit<ResponseCookie, "value" | "expires">): this;
}

export type CookieJar = Omit<RequestCookies, "set" | "delete" | "clear"> & Pick<ResponseCookies, "set" | "delete">;

export interface NextURL extends URL {
  basePath: string;
  locale: string;
  buildId: string | undefined;
  readonly defaultLocale: string | undefined;
  readonly domainLocale: DomainLocale | undefined;
  clone(): NextURL;
}

export interface InstrumentedRequest {
  path: string;
  method: string;
  headers: Record<string, string | string[] | undefined>;
}

export interface RequestErrorContext {
  routerKind: "App Router" | "Pages Router";
  routePath: string;
  routeType: "render" | "route" | "action" | "proxy";
  renderSource?: "react-server-components" | "react-server-components-payload" | "server-rendering";
  revalidateReason: "on-demand" | "stale" | undefined;
}
