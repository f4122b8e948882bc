import { afterEach, expect, test, vi } from "vitest";
import { purge, status } from "../../../build/commands/owner/owner.ts";
import { invalidate } from "../../../worker/data-cache/invalidation/invalidate.ts";
import { settleInvalidations } from "../../../worker/data-cache/invalidation/outbox.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import { serveOwner } from "../../../worker/owner/serve-owner.ts";
import { systemClock } from "../../../worker/platform/clock.ts";
import { runInScope } from "../../../worker/request/scope.ts";
import { openSql } from "../../support/sqlite.ts";

const onRequestError = vi.hoisted(() => vi.fn());
vi.mock("virtual:selvage/app", () => ({
  deploymentVersion: "v",
  graphVersion: "g",
  builtAt: 0,
  label: "",
  memoryLimit: 0,
  planText: "",
  loadInstrumentation: async () => [{ onRequestError }],
}));
vi.mock("virtual:selvage/settings", () => ({ cacheComponents: false }));
vi.mock("../../../worker/owner/inspect.ts", () => ({}));

const UNCONFIRMED = expect.stringContaining("the region oc has not confirmed it");

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  process.exitCode = undefined;
});

/** A request to a site whose ledger cannot reach Oceania. */
function invocationWhileCutOff() {
  const ledger = new Ledger(openSql(), systemClock);
  const deployment = { version: "v", graphVersion: "g", schemaVersion: 1, builtAt: 0 };
  ledger.read({ deployment, ledger: "", epoch: 0, maxAge: 0, follower: "region-oc-3" });
  const cutOff = { tell: () => Promise.reject(new Error("Network connection lost")), remind() {} };
  const object = {
    read: (read) => ledger.read(read),
    invalidate: (cursor, invalidations, patience) =>
      ledger.announce(cutOff, ledger.invalidate(cursor, invalidations), patience),
    status: () => ledger.status(),
    listArchives: () => [],
  };
  const objects = { getByName: () => object };
  const work: Promise<unknown>[] = [];
  return { ledger, work, env: { SELVAGE_LEDGER: objects, SELVAGE_RELAYS: objects }, waitUntil: (it) => work.push(it) };
}

test("an invalidation that a region does not confirm succeeds, and the log and onRequestError name the region", async () => {
  const invocation = invocationWhileCutOff();
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  const target = { route: { kind: "handler", id: "/hook/route", pattern: "/hook" }, segments: ["hook"] };
  await runInScope({ invocation, role: "handler", target }, () => {
    invalidate("revalidateTag()", "tag:posts", 0);
    return settleInvalidations();
  });
  await Promise.all(invocation.work);

  expect(invocation.ledger.state.epoch).toBe(1);
  expect(logged.mock.calls).toEqual([[expect.stringContaining("/hook/route"), UNCONFIRMED]]);
  expect(onRequestError.mock.calls).toMatchObject([
    [{ message: UNCONFIRMED }, { path: "/hook" }, { routeType: "route", routePath: "/hook" }],
  ]);
});

test("purge names that region and fails, and status names it afterwards", async () => {
  const invocation = invocationWhileCutOff();
  const printed = vi.spyOn(console, "log").mockImplementation(() => {});
  vi.stubEnv("SELVAGE_OWNER_SECRET", "secret");
  vi.stubGlobal("fetch", (url, init) =>
    serveOwner({ request: new Request(url, init), pathname: new URL(url).pathname }, invocation, "secret"),
  );
  // Only workerd has it.
  crypto.subtle.timingSafeEqual = (first, second) => Buffer.from(first).equals(Buffer.from(second));

  await status("http://localhost", {});
  await purge("http://localhost", { tag: ["posts"] });
  expect(process.exitCode).toBe(1);
  await status("http://localhost", {});
  expect(printed.mock.calls.flat()).toEqual([expect.not.stringContaining("region"), UNCONFIRMED, UNCONFIRMED]);
});
