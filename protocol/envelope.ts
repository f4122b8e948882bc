import { isRecord } from "./json.ts";

/** The version of the envelope, the payload head and the frames. */
export const SCHEMA_VERSION = 1;

/** Says where a payload or a cache entry comes from. */
export interface Envelope {
  schemaVersion: number;
  graphVersion: string;
  deploymentVersion: string;
  /** The folder of the root layout; "/" for `app/` itself and for routes that have no layout. */
  rootBoundaryId: string;
  /** The render epoch that was known before the render began. */
  renderEpoch: number;
}

export type UnknownReason = "envelope-missing" | "envelope-malformed" | "envelope-future-schema";
export type IncompatibleReason = "other-schema" | "other-deployment" | "other-graph" | "other-root" | "invalidated";

export type Compatibility =
  | { verdict: "compatible"; reason: "match" }
  | { verdict: "incompatible"; reason: IncompatibleReason }
  | { verdict: "unknown"; reason: UnknownReason };

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isName = (value: unknown): value is string => typeof value === "string" && value !== "";

export function parseEnvelope(value: unknown): Envelope | UnknownReason {
  if (value === undefined || value === null) return "envelope-missing";
  if (!isRecord(value) || !isCount(value.schemaVersion)) return "envelope-malformed";
  // A later schema may have other fields, so it is not judged by ours.
  if (value.schemaVersion > SCHEMA_VERSION) return "envelope-future-schema";
  const { schemaVersion, graphVersion, deploymentVersion, rootBoundaryId, renderEpoch } = value;
  return isName(graphVersion) && isName(deploymentVersion) && isName(rootBoundaryId) && isCount(renderEpoch)
    ? { schemaVersion, graphVersion, deploymentVersion, rootBoundaryId, renderEpoch }
    : "envelope-malformed";
}

/**
 * May the artifact that carries `candidate` be used where `expected` holds?
 * `invalidatedAt` is the last epoch at which anything that the artifact depends on was invalidated.
 */
export function evaluateEnvelope(candidate: unknown, expected: Envelope, invalidatedAt = 0): Compatibility {
  const envelope = parseEnvelope(candidate);
  if (typeof envelope === "string") return { verdict: "unknown", reason: envelope };
  const reason = findDifference(envelope, expected, invalidatedAt);
  return reason ? { verdict: "incompatible", reason } : { verdict: "compatible", reason: "match" };
}

function findDifference(envelope: Envelope, expected: Envelope, invalidatedAt: number): IncompatibleReason | undefined {
  if (envelope.schemaVersion !== expected.schemaVersion) return "other-schema";
  if (envelope.deploymentVersion !== expected.deploymentVersion) return "other-deployment";
  if (envelope.graphVersion !== expected.graphVersion) return "other-graph";
  if (envelope.rootBoundaryId !== expected.rootBoundaryId) return "other-root";
  return envelope.renderEpoch < invalidatedAt ? "invalidated" : undefined;
}
