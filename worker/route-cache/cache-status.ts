import { withHeader } from "../http/replies.ts";
import type { Outcome } from "../store/read-entry.ts";

/** Shared caches in front of the Worker would hear of no invalidation, so they must ask each time. */
const ALWAYS_REVALIDATE = "public, max-age=0, must-revalidate";

const headersOf = (legacy: string, status: string): Record<string, string> => ({
  "cache-control": ALWAYS_REVALIDATE,
  "cache-status": `selvage; ${status}`,
  "x-nextjs-cache": legacy,
});

const HIT = headersOf("HIT", "hit");

/** Says what happened and why, as RFC 9211 has it. The result may be shared: do not change it. */
export function statusHeaders(outcome: Outcome): Record<string, string> {
  if (outcome.kind === "hit") return HIT;
  const { kind, reason } = outcome;
  if (kind === "stale") return headersOf("STALE", `hit; detail=stale-${reason}`);
  if (kind === "fallback") return headersOf("STALE", `fwd=stale; fwd-status=500; detail=render-failed-${reason}`);
  if (reason === "no-ledger") return headersOf("MISS", "fwd=bypass; detail=no-ledger");
  const forward = reason === "missing" ? "uri-miss" : "stale";
  return headersOf("MISS", `fwd=${forward}; ${kind === "collapsed" ? "collapsed" : "stored"}; detail=${reason}`);
}

export type BypassReason = "dynamic" | "draft-mode" | "method" | "render-failed" | "unlisted-params";

export function bypassed(response: Response, reason: BypassReason): Response {
  return withHeader(response, "cache-status", `selvage; fwd=bypass; detail=${reason}`);
}
