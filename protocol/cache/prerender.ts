import type { Life } from "./life.ts";
import type { RouteOptions, StaticLayout } from "./plan.ts";

// What the build asks of the prerendering Worker, and its answers.

/** A route, with the decoded values for the segments of its pattern. */
export interface Job {
  routeId: string;
  segments: string[];
  /** Known already, so there is nothing to render. */
  dynamicReason?: string;
}

export type Question =
  { kind: "survey"; routeId: string } | { kind: "render"; jobs: Job[] } | ({ kind: "layout"; place: string } & Job);

export interface Failure {
  failure: string;
}

export interface Survey {
  options: RouteOptions;
  /** Why no request can be answered from the cache, if that is known before any render. */
  dynamicReason?: string;
  paths: string[][];
  isClosed: boolean;
  warnings: string[];
}

export type Verdict =
  | { kind: "static" | "partial"; life: Life }
  | { kind: "dynamic"; reason: string }
  /** It needs one of the app's bindings, so its first real request renders it. */
  | { kind: "deferred"; binding: string };

/** The entry's bytes follow the list of results, in its order. */
export type RenderResult = Failure | (Verdict & { key: string; size: number });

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
