// During a rollout, each object and each Worker may still run the first release.
import { expect, test } from "vitest";
import { Leases } from "../../../worker/ledger/leases/leases.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import { Relay } from "../../../worker/ledger/relay.ts";
import { openSql } from "../../support/sqlite.ts";
import { World } from "../simulation/time.ts";

function setUp(isLedgerOld: boolean) {
  const world = new World(1);
  const ledger = new Ledger(openSql(), world.clock());
  const readLedger = async (read) => ledger.read(isLedgerOld ? { ...read, follower: undefined } : read);
  const relay = new Relay(openSql(), { clock: world.clock(), waitUntil() {}, report() {}, readLedger });
  const cursor = {
    deployment: { version: "v", graphVersion: "g", schemaVersion: 1, builtAt: world.time },
    ledger: "",
    epoch: 0,
  };
  const invalidate = () => ledger.invalidate(cursor, [{ tag: 1, grace: 0 }]);
  const read = (more?: object) => ((world.time += 1000), relay.read({ ...cursor, maxAge: 500, ...more }));
  return { ledger, relay, invalidate, read };
}

test("a relay trusts no ledger that has not promised to tell it", async () => {
  const { invalidate, read } = setUp(true);
  await read({ relay: "region-oc-0" });
  invalidate();
  expect(await read({ relay: "region-oc-0" })).toMatchObject({ epoch: 1, isVouched: false });
});

test("an old Worker's invalidation is passed on to the regions, and its reads always reach the ledger", async () => {
  const { ledger, relay, invalidate, read } = setUp(false);
  await read({ relay: "region-oc-0" });
  await ledger.announce({ tell: async (_, news) => relay.hear(news), remind() {} }, invalidate());
  expect(await read({ relay: "region-oc-0" })).toMatchObject({ epoch: 1, isVouched: true });
  invalidate();
  expect(await read()).toMatchObject({ epoch: 2, isVouched: false });
});

test("a handoff that the first release stored opens, and so does one that it sends", async () => {
  const [world, sql] = [new World(1), openSql()];
  sql(
    "CREATE TABLE handoffs_1 (key TEXT, chunk INTEGER, id TEXT, stored_at INTEGER, bytes BLOB, PRIMARY KEY (key, chunk))",
  );
  sql("INSERT INTO handoffs_1 VALUES ('stored', 0, 'e', ?, ?)", world.time, Uint8Array.of(1));
  const leases = new Leases(sql, { clock: world.clock() });
  leases.release({ key: "sent", token: "", entry: { id: "e", bytes: Uint8Array.of(1) } });
  for (const key of ["stored", "sent"])
    expect(await leases.acquire({ key, rejected: [] })).toMatchObject({ id: "e", bytes: Uint8Array.of(1) });
});

test("a table of latest entries that has no terms yet gains them, and keeps its rows", async () => {
  const [world, sql] = [new World(1), openSql()];
  sql(`CREATE TABLE latest_1 (key TEXT PRIMARY KEY, id TEXT, ledger TEXT, epoch INTEGER,
      created_at INTEGER, forget_at INTEGER, ages_at INTEGER) WITHOUT ROWID`);
  sql("INSERT INTO latest_1 VALUES ('stored', 'e', 'l', 0, 0, ?, NULL)", world.time + 1000);
  new Leases(sql, { clock: world.clock() });
  const leases = new Leases(sql, { clock: world.clock() });
  const stamp = { ledger: "l", epoch: 0, createdAt: 0 };
  leases.release({
    key: "sent",
    token: "",
    entry: { id: "e", bytes: Uint8Array.of(1) },
    stamp,
    terms: { expiresAt: 1, tags: [1] },
  });
  for (const key of ["stored", "sent"]) expect(await leases.acquire({ key, rejected: [] })).toMatchObject({ id: "e" });
});
