import type { IncompatibleReason, UnknownReason } from "../../protocol/envelope.ts";
import type { Origin, View } from "./view.ts";

/** One request to the server, on behalf of one navigation. */
export interface Ask<Content> {
  /** Only the navigation with the latest ticket may commit. A prefetch has none. */
  ticket?: number;
  /** Where the visitor is going. */
  href: string;
  origin: Origin;
  /** Whether the server may leave layouts out. */
  isHinted: boolean;
  /** The id for the segments that this navigation enters. */
  bfcacheId: string;
  /** The view to build on, if not the visible one: one from history, or one that still has stale parts. */
  base?: View<Content>;
  /** The reply only renews the stale parts of `base`. */
  renews?: boolean;
  redirects: number;
}

export interface Reply<Content> {
  /** Unchecked. Undefined if no payload arrived. */
  head: unknown;
  content: Content;
  /** How many invalidations had happened when the request was sent. */
  generation: number;
  /** The epoch and the static layouts that the request offered. */
  offer?: { epoch: number; layouts: ReadonlyMap<string, Content> };
}

export interface Visible<Content> {
  view: View<Content>;
  ticket: number;
  generation: number;
  /** The scheme and host of the document, followed by `basePath`. */
  site: { origin: string; basePath: string };
}

export type PlanEvent<Content> =
  /** `ask.href` may be any URL here. */
  { kind: "start"; ask: Ask<Content> } | { kind: "reply"; ask: Ask<Content>; reply: Reply<Content> };

export type ProofReason = "proof-missing" | "proof-malformed" | "stale-source" | "wrong-target" | "inactive-slot";

export type LoadReason =
  | UnknownReason
  | IncompatibleReason
  | ProofReason
  | "outside-app"
  | "no-payload"
  | "head-malformed"
  | "not-a-page"
  | "too-many-redirects"
  | "segment-missing"
  | "cannot-renew";

export type Decision<Content> =
  | { kind: "commit"; reason: "page" | "intercepted" | "shell" | "renewed" | "hash-only"; view: View<Content> }
  | {
      kind: "fetch";
      reason: "new-url" | "redirected" | "layout-not-held" | "stale-part" | "stale-reply";
      ask: Ask<Content>;
    }
  | { kind: "load"; reason: LoadReason; href: string }
  | { kind: "ignore"; reason: "superseded" | "prefetch" | "unsafe-url" };
