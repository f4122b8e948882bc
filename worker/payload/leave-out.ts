import { type Envelope, evaluateEnvelope } from "../../protocol/envelope.ts";
import type { Hints } from "../../protocol/hints.ts";

export interface LayoutFacts {
  id: string;
  /** What the server found, never what the client says. */
  isStatic: boolean;
  invalidatedAt: number;
  /** The route of the client's source has this layout, with these params. */
  isShared: boolean;
}

export type LayoutDecision =
  { leaveOut: true; reason: "retained" | "skipped" } | { leaveOut: false; reason: "not-held" | "dynamic" | "unproven" };

/** May a navigation payload go without this layout? One rule for fresh renders and for cache hits. */
export function decideLayout(layout: LayoutFacts, hints: Hints, envelope: Envelope): LayoutDecision {
  const isRetained = hints.retain === true && layout.isShared;
  if (!isRetained && !hints.held?.includes(layout.id)) return { leaveOut: false, reason: "not-held" };
  if (!isRetained && !layout.isStatic) return { leaveOut: false, reason: "dynamic" };
  const { verdict } = evaluateEnvelope(hints.envelope, envelope, layout.invalidatedAt);
  if (verdict !== "compatible") return { leaveOut: false, reason: "unproven" };
  return { leaveOut: true, reason: isRetained ? "retained" : "skipped" };
}
