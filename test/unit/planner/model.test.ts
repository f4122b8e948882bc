import * as fc from "fast-check";
import { expect, test } from "vitest";
import { fromHistoryEntry, toHistoryEntry } from "../../../client/planner/history-entry.ts";
import { plan } from "../../../client/planner/plan.ts";
import { originOf } from "../../../client/planner/view.ts";
import { listNodes } from "../../../protocol/segments.ts";
import { askFor, headFor, PATHS, visibleAt } from "../../support/model-site.ts";

const DAMAGES = {
  none: (head) => head,
  lost: () => undefined,
  deployment: (head) => ({ ...head, envelope: { ...head.envelope, deploymentVersion: "other" } }),
  noProof: (head) => (head.proof ? { ...head, proof: undefined } : head),
  source: (head) => (head.proof ? { ...head, proof: { ...head.proof, sourceUrl: "/elsewhere" } } : head),
  target: (head) => (head.proof ? { ...head, proof: { ...head.proof, targetUrl: "/item/9" } } : head),
  slot: (head) => (head.proof ? { ...head, proof: { ...head.proof, slot: ["/feed", "modal"] } } : head),
};

const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ go: fc.constantFrom(...PATHS) }) },
  { weight: 1, arbitrary: fc.record({ refresh: fc.constant(true) }) },
  { weight: 1, arbitrary: fc.record({ back: fc.nat() }) },
  { weight: 8, arbitrary: fc.record({ deliver: fc.nat(), damage: fc.constant("none") }) },
  { weight: 1, arbitrary: fc.record({ deliver: fc.nat(), damage: fc.constantFrom(...Object.keys(DAMAGES)) }) },
);

/** A router with a network that delivers replies in any order. Each reply's content is the reply's own record. */
function simulate(steps, onCommit) {
  const visible = visibleAt("/feed");
  const [inFlight, entries] = [[], [toHistoryEntry(visible.view, "0", "doc")]];

  function carryOut(decision) {
    if (decision.kind !== "fetch") return;
    const { ask } = decision;
    const head = headFor(ask.origin.href, { source: ask.origin.source, retain: ask.isHinted });
    inFlight.push({ ask, head, generation: visible.generation });
  }
  function start(href, more) {
    visible.ticket++;
    carryOut(plan(visible, { kind: "start", ask: askFor(visible, href, more) }));
  }

  for (const { go, refresh, back, deliver, damage } of steps) {
    if (go) start(go);
    if (refresh) visible.generation++;
    const base = back === undefined ? undefined : fromHistoryEntry(entries[back % entries.length], "doc").view;
    if (refresh || base)
      start((base ?? visible.view).href, { isHinted: false, base, origin: originOf(base ?? visible.view) });
    if (deliver === undefined || inFlight.length === 0) continue;

    const [sent] = inFlight.splice(deliver % inFlight.length, 1);
    const head = DAMAGES[damage](sent.head);
    const decision = plan(visible, {
      kind: "reply",
      ask: sent.ask,
      reply: { head, content: sent, generation: sent.generation },
    });
    carryOut(decision);
    if (decision.kind !== "commit") continue;
    onCommit({ visible, sent, isDamaged: head !== sent.head, view: decision.view });
    visible.view = decision.view;
    entries.splice(0, entries.length - 20);
    entries.push(structuredClone(toHistoryEntry(decision.view, "key", "doc")));
  }
}

function checkEvidence({ visible, sent, isDamaged, view }) {
  expect(sent.ask.ticket, "only the latest navigation commits").toBe(visible.ticket);
  expect(isDamaged, "a damaged reply never commits").toBe(false);
  expect(view.href).toBe(sent.ask.href);
  const [before, inHead] = [listNodes(visible.view.tree), listNodes(sent.head.tree)];
  for (const [id, { hasUi, content }] of listNodes(view.tree)) {
    if (!hasUi) continue;
    expect(content.generation ?? 0, `${id} was requested after the last invalidation`).toBe(visible.generation);
    if (content.ask?.ticket === visible.ticket) {
      expect(listNodes(content.head.tree).get(id)?.content, `${id} was sent`).toBe("sent");
      continue;
    }
    expect(content, `${id} was on screen`).toBe(before.get(id)?.content);
    if (sent.ask.renews) continue;
    const isUnderProof = sent.head.proof?.sourceUrl === visible.view.page.path;
    const isInUnmatchedSlot = id.startsWith("/@modal") && inHead.has("/_default@modal");
    expect(inHead.get(id)?.content === "left-out" || isUnderProof || isInUnmatchedSlot, `${id} has evidence`).toBe(
      true,
    );
  }
}

test("nothing is kept without evidence, and nothing superseded commits", async () => {
  let commits = 0;
  const check = (commit) => checkEvidence(commit, commits++);
  await fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 80 }), (steps) => simulate(steps, check)),
    { numRuns: 400 },
  );
  expect(commits).toBeGreaterThan(1000);
});

test("a history entry does not grow over 10,000 navigations", async () => {
  const paths = await fc.sample(fc.constantFrom(...PATHS), { numRuns: 10_000 });
  const sizes = [];
  const steps = paths.flatMap((go) => [{ go }, { deliver: 0, damage: "none" }]);
  simulate(steps, ({ view }) => sizes.push(JSON.stringify(toHistoryEntry(view, "key", "doc")).length));
  expect(sizes).toHaveLength(10_000);
  expect(Math.max(...sizes)).toBeLessThan(2500);
});
