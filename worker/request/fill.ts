import { cacheComponents } from "virtual:selvage/settings";
import type { Content } from "../../protocol/cache/content.ts";
import { ENDLESS, type Life, shortest } from "../../protocol/cache/life.ts";
import type { RouteOptions } from "../../protocol/cache/plan.ts";
import { DYNAMIC_USAGE_DIGEST, errorWithDigest } from "../../protocol/signals.ts";
import { noteOfRender } from "./last-renders.ts";
import { currentScope, type Scope } from "./scope.ts";
import type { Visit } from "./visit.ts";

/** What one cacheable render, or one call of a cached function, turns out to depend on. */
export interface Fill {
  kind: "route" | "unstable_cache" | "use cache";
  tags: Set<string>;
  life: Life;
  /** The epoch of the oldest cached input. */
  oldestEpoch: number;
  /** The API that asked for the request. */
  dynamicReason?: string;
  /** While prerendering: the binding of the app that was touched. */
  binding?: string;
  /** It called `fetch` or a cached function. "uncached" wins. */
  reads?: "cached" | "uncached";
  parent?: Fill;
  /** Where its "use cache" stands. */
  file?: string;
  /** What `cacheLife` chose. */
  chosenLife?: Partial<Life>;
  /** While a shell is rendered: notes that `api` was called, and never settles, which leaves a hole. */
  hole?(api: string): Promise<never> | undefined;
  /** A hole has no Suspense boundary above it. */
  isBlocked?: boolean;
  /** In development: what a hole waits for that has no Suspense boundary between it and its layout. */
  blocksNavigation?: string;
  /** While the build renders a shell: the API with which it read the clock or chance. */
  volatileApi?: string;
}

/** A piece of cached data. It has one part. */
export type Data = Content;

export interface CacheScope {
  options: RouteOptions;
  isDraft: boolean;
  /** Present while the result is meant to be stored. The scope then has no visit. */
  fill?: Fill;
  /** What request APIs see: nothing under `force-static`, and the visitor in a prefetch that is rendered for one. */
  givenVisit?: Visit;
  /** The fetches of this render, so that each is made once. */
  fetches?: Map<string, Promise<Response>>;
  pathTags?: number[];
  /** Stands before the data cache while a shell, or what follows one, is rendered. */
  readData?(key: string, read: () => Promise<Data | undefined>): Promise<Data | undefined>;
  /** Inside "use cache: private". Only its lifetime counts, and only in the browser. */
  privateFill?: Fill;
  privateResults?: Map<string, Promise<Uint8Array>>;
}

export function newFill(kind: Fill["kind"], parent?: Fill): Fill {
  return { kind, tags: new Set(), life: ENDLESS, oldestEpoch: Infinity, parent };
}

export function dependOn(fill: Fill | undefined, tags: Iterable<string>, life: Life): void {
  if (!fill) return;
  for (const tag of tags) fill.tags.add(tag);
  fill.life = shortest(fill.life, life);
}

/** Tells a cacheable render that `api` asked for the request. Throws there, or gives a blank visit under `force-static`. */
export function noteRequestApi(scope: Scope, api: string): Visit | undefined {
  const { cache } = scope;
  if (import.meta.env.DEV) noteOfRender(scope, { api });
  const fill = cache?.fill;
  if (fill && fill.kind !== "route") {
    const place = fill.kind === "use cache" ? `"use cache" in ${fill.file}` : "unstable_cache()";
    throw new Error(
      `${api} was used inside ${place}, whose result all visitors share. Read it outside, and pass the value in.`,
    );
  }
  if (!fill || cache.givenVisit) return cache?.givenVisit;
  // The app may catch the error, so the fill remembers. Libraries know it by its first three words.
  fill.dynamicReason ??= api;
  throw errorWithDigest(
    `Dynamic server usage: this route cannot be rendered ahead of a request, because it uses ${api}.`,
    DYNAMIC_USAGE_DIGEST,
  );
}

/** As `noteRequestApi`, for what makes a route dynamic but is harmless in a cached function. */
export function noteUncached(scope: Scope | undefined, api: string): void {
  if (import.meta.env.DEV) noteOfRender(scope, { api });
  if (scope?.cache?.fill?.kind === "route") noteRequestApi(scope, api);
}

/** What an async request API returns while a shell is rendered. Undefined at any other time. */
export function postpone(api: string): Promise<never> | undefined {
  return cacheComponents ? currentScope()?.cache?.fill?.hole?.(api) : undefined;
}

/** Ends a render that the build must leave to the first request. Its digest keeps it out of the log. */
export function missingBinding(name: string): Error {
  return errorWithDigest(
    `Dynamic server usage: the binding ${name} does not exist while the app is prerendered.`,
    DYNAMIC_USAGE_DIGEST,
  );
}
