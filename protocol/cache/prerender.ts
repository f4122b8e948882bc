import type { Life } from "./life.ts";
import type { RouteOptions, StaticLayout } from "./plan.ts";

// What the build asks of the prerendering Worker, and its answers.

/** A route, with the decoded values for the segments of its pattern. */
export interface Job {
  routeId: string;
  segments: string[];
  /** `segments` is only the start of a URL, and the params after it are open. */
  isFallback?: true;
  /** Known already, so there is nothing to render. */
  dynamicReason?: string;
}

export type Question =
  { kind: "survey"; routeId: string } | { kind: "render"; jobs: Job[] } | ({ kind: "layout"; place: string } & Job);

/** The first line of a response. The entries of its answer follow, and then those of the data that it cached. */
export interface Reply<Answer> {
  answer: Answer | Failure;
  data: [key: string, size: number][];
}

export interface Failure {
  failure: string;
}

export interface Survey {
  options: RouteOptions;
  /** Why no request can be answered from the cache, if that is known before any render. */
  dynamicReason?: string;
  paths: string[][];
  /** The starts of URLs for which to try a shell with open params. */
  fallbacks: string[][];
  isClosed: boolean;
  warnings: string[];
  /** A secret or binding that some module has read while it loaded. */
  readAtLoad?: string;
}

export type Verdict =
  | { kind: "static" | "partial"; life: Life; seconds: number; volatileApi?: string }
  /** `isBlocked`: it has no shell, because `reason` has no Suspense boundary above it. */
  | { kind: "dynamic"; reason: string; isBlocked?: boolean }
  /** It needs one of the app's bindings, so its first real request renders it. */
  | { kind: "deferred"; binding: string };

/** The entry's bytes follow the list of results, in its order. `html` says where in them a page's document lies. */
export type RenderResult = Failure | (Verdict & { key: string; size: number; html?: [start: number, end: number] });

export interface LayoutResult {
  layout?: StaticLayout;
}

/** What the deployed Worker will have, and the build has not. */
export interface Absent {
  bindings: string[];
  /** Variables and secrets. */
  unknowns: string[];
}

/** The variable that holds it while the app is prerendered. */
export const ABSENT_VARIABLE = "SELVAGE_ABSENT";

export const blockedAdvice = (awaited: string, effect: string): string =>
  `waits for ${awaited} outside <Suspense>, so ${effect}. Wrap that part in <Suspense> or add a loading file, put the data under "use cache", or export \`instant = false\`.`;
