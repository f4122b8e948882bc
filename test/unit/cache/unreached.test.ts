import { expect, test, vi } from "vitest";
import { commit } from "../../../worker/data-cache/invalidation/commit.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import { systemClock } from "../../../worker/platform/clock.ts";
import { openSql } from "../../support/sqlite.ts";

vi.mock("virtual:selvage/app", () => ({
  deploymentVersion: "v",
  graphVersion: "g",
  builtAt: 0,
  label: "",
  memoryLimit: 0,
  planText: "",
}));
vi.mock("virtual:selvage/settings", () => ({}));

test("an invalidation that a region does not confirm succeeds, and the log names the region", async () => {
  const ledger = new Ledger(openSql(), systemClock);
  const deployment = { version: "v", graphVersion: "g", schemaVersion: 1, builtAt: 0 };
  ledger.read({ deployment, ledger: "", epoch: 0, maxAge: 0, follower: "region-oc-3" });
  const cutOff = { tell: () => Promise.reject(new Error("Network connection lost")), remind() {} };
  const invalidate = (cursor, invalidations, patience) =>
    ledger.announce(cutOff, ledger.invalidate(cursor, invalidations), patience);
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});

  expect(await commit({ SELVAGE_LEDGER: { getByName: () => ({ invalidate }) } }, [{ tag: 1, grace: 0 }])).toBe(1);
  expect(logged.mock.calls).toEqual([[expect.stringContaining("the region oc has not confirmed it")]]);
});
