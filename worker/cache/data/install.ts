import { isInPages } from "../../routes.ts";
import { currentScope } from "../../scope/scope.ts";
import type { FetchOptions } from "./fetch-policy.ts";

export type FetchInit = Omit<RequestInit, "cache"> & FetchOptions;

// In development this module is loaded again after an edit, and must not wrap its own earlier wrappers.
const platform = ((globalThis as Record<symbol, unknown>)[Symbol.for("selvage.platform")] ??= {
  fetch: globalThis.fetch.bind(globalThis),
  Request,
}) as { fetch: typeof fetch; Request: typeof Request };

export const platformFetch = platform.fetch;

/** The options that a `Request` was made with, which the platform's own has no place for. */
export const requestOptions = new WeakMap<object, FetchOptions>();

/** The platform throws on the cache modes that it does not know. */
export function platformInit(init: FetchInit | undefined): RequestInit | undefined {
  const isPlain = init?.cache === undefined || init.cache === "no-store" || init.cache === "no-cache";
  return (isPlain ? init : { ...init, cache: undefined }) as RequestInit | undefined;
}

/** Must run before any module of the app does, because modules keep their own reference to `fetch`. */
export function installFetch(): void {
  const fetch = async (input: RequestInfo | URL, init?: FetchInit): Promise<Response> => {
    const scope = currentScope();
    // The data cache belongs to `app/`.
    if (!scope?.cache || isInPages(scope.target?.route)) return platformFetch(input, platformInit(init));
    return (await import("./fetch.ts")).cachingFetch(scope, scope.cache, input, init);
  };
  const patched: typeof Request = new Proxy(platform.Request, {
    construct(base, [input, init]: [RequestInfo, FetchInit?], subclass) {
      const request = Reflect.construct(base, [input, platformInit(init)], subclass === patched ? base : subclass);
      const inherited = typeof input === "object" ? requestOptions.get(input) : undefined;
      const [cache, next] = [init?.cache ?? inherited?.cache, init?.next ?? inherited?.next];
      if (cache || next) requestOptions.set(request, { cache, next });
      return request;
    },
  });
  Object.assign(globalThis, { fetch, Request: patched });
}
