import * as fc from "fast-check";
import { expect, test } from "vitest";
import { fromHistoryEntry, toHistoryEntry } from "../../../client/planner/history-entry.ts";
import { visibleAt } from "../../support/model-site.ts";

const { view } = visibleAt("/feed");

test("a document gets its own first bfcacheId back, and a later document sees another", () => {
  const entry = toHistoryEntry(view, "key", "first");
  expect(fromHistoryEntry(entry, "first").view.tree.bfcacheId).toBe(view.tree.bfcacheId);
  expect(fromHistoryEntry(entry, "second").view.tree.bfcacheId).not.toBe(view.tree.bfcacheId);
});

test("foreign state is no entry", async () => {
  await fc.assert(fc.property(fc.anything(), (state) => fromHistoryEntry(state, "doc") === undefined));
});

test.each(["//other.test/", "/\\other.test", "https://other.test/", "/\t/other.test"])(
  "an entry that would fetch %j is refused",
  (href) => {
    const entry = toHistoryEntry({ ...view, tree: { ...view.tree, origin: { href } } }, "key", "doc");
    expect(fromHistoryEntry(entry, "doc")).toBeUndefined();
  },
);
