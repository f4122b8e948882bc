import { ENDLESS } from "../../protocol/cache/life.ts";
import { type CacheScope, dependOn, noteUncached, postpone } from "../request/fill.ts";
import type { Scope } from "../request/scope.ts";
import { responseOf, storeResponse } from "../store/stored-response.ts";
import { dataKey } from "./data-key.ts";
import { fetchPolicy } from "./fetch-policy.ts";
import { type FetchInit, optionsOf, platformFetch } from "./install-fetch.ts";
import { bypassesData, readData } from "./read-data.ts";
import { appTags } from "./tags.ts";

/** They differ for each call, and never change the answer. */
const TRACING_HEADERS = new Set(["traceparent", "tracestate"]);

export async function cachingFetch(
  scope: Scope,
  cache: CacheScope,
  input: RequestInfo | URL,
  init: FetchInit | undefined,
): Promise<Response> {
  const given = input instanceof Request ? input : undefined;
  const options = optionsOf(input, init);
  const url = given?.url ?? String(input);
  const method = (init?.method ?? given?.method ?? "GET").toUpperCase();
  const headers = [...new Headers(init?.headers ?? given?.headers)].filter(([name]) => !TRACING_HEADERS.has(name));
  const isRead = method === "GET" || method === "HEAD";
  const isPersonal = !isRead || headers.some(([name]) => name === "authorization" || name === "cookie");

  // The query may hold secrets, and these texts reach logs.
  const name = `fetch("${url.split("?")[0]}")`;
  const policy = fetchPolicy(options, cache.options, isPersonal);
  if (policy.kind === "refused") throw new TypeError(`${name}: ${policy.problem}.`);
  if (policy.kind === "plain" && policy.warning) console.warn(`${name}: ${policy.warning}.`);
  const hole = policy.kind === "cache" ? undefined : postpone(`the uncached ${name}`);
  if (hole) return hole;
  if (policy.kind === "no-store") noteUncached(scope, `${name} with no-store`);

  const tags = appTags(options.next?.tags ?? [], name);
  const life = policy.kind === "cache" ? { ...ENDLESS, revalidate: policy.revalidate } : ENDLESS;
  dependOn(cache.fill, tags, life);
  const isStored = policy.kind === "cache" && !bypassesData(scope);
  if (cache.fill && !isStored) cache.fill.reads = "uncached";

  const identity = [url, method, headers, options.redirect ?? "follow", isStored && [tags, life]];
  const send = async () => {
    if (!isStored) return platformFetch(input, init);
    const request = new Request(input, init as RequestInit);
    const body = request.body && (await request.arrayBuffer());
    let unshared: Response | undefined;
    const entry = await readData(scope, await dataKey("fetch", [identity, body]), async () => {
      const response = await platformFetch(request, { body });
      if (response.status === 200) return { ...(await storeResponse(response)), tags, life };
      unshared = response;
      return undefined;
    });
    return entry ? Object.defineProperty(responseOf(entry), "url", { value: url }) : (unshared as Response);
  };

  const isRendering = cache.fill ? scope.target?.route.kind === "page" : scope.role === "render";
  if (!isRendering || !isRead || init?.signal) return send();
  const fetches = (cache.fetches ??= new Map());
  const key = JSON.stringify(identity);
  const shared: Promise<Response> = fetches.get(key) ?? send();
  fetches.set(key, shared);
  const response = await shared;
  return Object.defineProperty(response.clone(), "url", { value: response.url });
}
