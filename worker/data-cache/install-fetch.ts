import { REDIRECT_STATUSES } from "../../protocol/http.ts";
import { currentScope } from "../request/scope.ts";
import { isInPages } from "../routes/targets.ts";
import type { FetchOptions } from "./fetch-policy.ts";

export type FetchInit = Omit<RequestInit, "cache"> & FetchOptions;

/** Node sends these and workerd does not. Some APIs, such as GitHub's, refuse a request without a user agent. */
const DEFAULT_HEADERS = Object.entries({ "user-agent": "selvage", accept: "*/*" });

// In development this module is loaded again after an edit, and must not wrap its own earlier wrappers.
const platform = ((globalThis as Record<symbol, unknown>)[Symbol.for("selvage.platform")] ??= {
  fetch: globalThis.fetch.bind(globalThis),
  Request,
  clone: Request.prototype.clone,
}) as { fetch: typeof fetch; Request: typeof Request; clone: Request["clone"] };

type KeptOptions = Pick<FetchInit, "cache" | "next" | "redirect">;

/** The options that a `Request` was made with, which the platform's own has no place for. */
const requestOptions = new WeakMap<object, KeptOptions>();

/** The options that apply to a call of `fetch` or `new Request`. Either argument may be a `Request`. */
export function optionsOf(input: RequestInfo | URL, init: FetchInit | undefined): KeptOptions {
  const [inherited, own] = [input, init].map((it) =>
    isPlatformRequest(it) ? (requestOptions.get(it) ?? { redirect: it.redirect }) : it,
  ) as (KeptOptions | undefined)[];
  return {
    cache: own?.cache ?? inherited?.cache,
    next: own?.next ?? inherited?.next,
    redirect: own?.redirect ?? inherited?.redirect,
  };
}

function keepOptions<Made extends object>(request: Made, options: KeptOptions): Made {
  if (options.cache || options.next || options.redirect === "error") requestOptions.set(request, options);
  return request;
}

/** Libraries such as Clerk pass a Proxy of a request, which the platform reads like any other object. */
function isPlatformRequest(value: unknown): value is Request {
  try {
    return value instanceof platform.Request && Boolean(Reflect.get(platform.Request.prototype, "method", value));
  } catch {
    return false;
  }
}

/** The platform throws on the cache and redirect modes that it does not know. */
function platformInit(init: FetchInit | undefined): RequestInit | undefined {
  if (!init || isPlatformRequest(init)) return init as RequestInit | undefined;
  const { cache, redirect } = init;
  const isKnown = cache === undefined || cache === "no-store" || cache === "no-cache";
  if (isKnown && redirect !== "error") return init as RequestInit;
  const known = { cache: isKnown ? cache : undefined, redirect: redirect === "error" ? "manual" : redirect };
  // A copy would lose the members that are getters of a prototype.
  return new Proxy(known, {
    get: (_, key) => Reflect.get(Object.hasOwn(known, key) ? known : init, key),
  }) as RequestInit;
}

/** `fetch` without the data cache. */
export async function platformFetch(input: RequestInfo | URL, init?: FetchInit): Promise<Response> {
  const request = new platform.Request(input, platformInit(init));
  for (const [name, value] of DEFAULT_HEADERS) if (!request.headers.has(name)) request.headers.set(name, value);
  const response = await platform.fetch(request);
  if (!REDIRECT_STATUSES.includes(response.status) || optionsOf(input, init).redirect !== "error") return response;
  await response.body?.cancel();
  throw new TypeError('fetch() met a redirect, and its `redirect` option is "error".');
}

/** Must run before any module of the app does, because modules keep their own reference to `fetch`. */
export function installFetch(): void {
  const fetch = async (input: RequestInfo | URL, init?: FetchInit): Promise<Response> => {
    const scope = currentScope();
    // The data cache belongs to `app/`.
    if (!scope?.cache || isInPages(scope.target?.route)) return platformFetch(input, init);
    return (await import("./caching-fetch.ts")).cachingFetch(scope, scope.cache, input, init);
  };
  const patched: typeof Request = new Proxy(platform.Request, {
    construct(base, [input, init]: [RequestInfo, FetchInit?], subclass) {
      const request = Reflect.construct(base, [input, platformInit(init)], subclass === patched ? base : subclass);
      return keepOptions(request, optionsOf(input, init));
    },
  });
  platform.Request.prototype.clone = function (this: Request) {
    return keepOptions(platform.clone.call(this), optionsOf(this, undefined));
  } as Request["clone"];
  Object.defineProperty(platform.Request.prototype, "cache", {
    configurable: true,
    get(this: Request) {
      return requestOptions.get(this)?.cache ?? "default";
    },
  });
  Object.assign(globalThis, { fetch, Request: patched });
}
