import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateEnvelope } from "../../../protocol/envelope.ts";
import { encodeHints, MAX_HINTS_LENGTH, parseHints } from "../../../protocol/hints.ts";
import { decideLayout } from "../../../worker/payload/leave-out.ts";
import { ENVELOPE } from "../../support/model-site.ts";

test.each([
  [ENVELOPE, "compatible", "match"],
  [undefined, "unknown", "envelope-missing"],
  ["text", "unknown", "envelope-malformed"],
  [{ ...ENVELOPE, renderEpoch: -1 }, "unknown", "envelope-malformed"],
  [{ schemaVersion: 2 }, "unknown", "envelope-future-schema"],
  [{ ...ENVELOPE, schemaVersion: 0 }, "incompatible", "other-schema"],
  [{ ...ENVELOPE, deploymentVersion: "x" }, "incompatible", "other-deployment"],
  [{ ...ENVELOPE, graphVersion: "x" }, "incompatible", "other-graph"],
  [{ ...ENVELOPE, rootBoundaryId: "/(x)" }, "incompatible", "other-root"],
  [{ ...ENVELOPE, renderEpoch: 2 }, "incompatible", "invalidated"],
])("the envelope %j is %s: %s", (candidate, verdict, reason) => {
  expect(evaluateEnvelope(candidate, ENVELOPE, 3)).toEqual({ verdict, reason });
});

test("no arbitrary value is compatible, and none throws", async () => {
  await fc.assert(fc.property(fc.anything(), (value) => evaluateEnvelope(value, ENVELOPE).verdict === "unknown"));
});

test("only the first 50 distinct held layouts count, and hints always fit their header", () => {
  const held = Array.from({ length: 80 }, (_, index) => `/é${index >> 0}`).flatMap((id) => [id, id]);
  expect(parseHints(encodeHints({ held })).held).toEqual([...new Set(held)].slice(0, 50));
  expect(encodeHints({ held: held.map((id) => id.repeat(200)) }).length).toBeLessThanOrEqual(MAX_HINTS_LENGTH);
});

const layout = { id: "/docs", isStatic: true, invalidatedAt: 0, isShared: false };
const holding = { envelope: ENVELOPE, held: ["/docs"] };

test.each([
  ["skipped", layout, holding],
  ["retained", { ...layout, isStatic: false, isShared: true }, { envelope: ENVELOPE, retain: true }],
  ["not-held", { ...layout, isShared: true }, { envelope: ENVELOPE }],
  ["not-held", layout, { ...holding, held: ["/forged"], retain: true }],
  ["dynamic", { ...layout, isStatic: false }, holding],
  ["unproven", { ...layout, invalidatedAt: 6 }, holding],
  ["unproven", layout, { held: ["/docs"] }],
])("a layout is decided as %s", (reason, facts, hints) => {
  expect(decideLayout(facts, hints, ENVELOPE)).toEqual({ reason, leaveOut: ["skipped", "retained"].includes(reason) });
});
