import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ENDLESS } from "../../../protocol/cache/life.ts";
import { judge } from "../../../worker/store/verdict.ts";
import { Leases } from "../../../worker/ledger/leases/leases.ts";
import { Ledger, MAX_TAGS } from "../../../worker/ledger/ledger.ts";
import { Marks } from "../../../worker/ledger/marks.ts";
import { LEASE_TIME } from "../../../worker/ledger/leases/turns.ts";
import { openSql } from "../../support/sqlite.ts";
import { World } from "../simulation/time.ts";

function setUp(maxTags?: number) {
  const [world, sql, marks] = [new World(1), openSql(), new Marks()];
  const ledger = new Ledger(sql, world.clock(), maxTags);
  const deployment = { version: "v", graphVersion: "g", schemaVersion: 1, builtAt: world.time };
  const cursor = () => ({ deployment, ledger: marks.ledger, epoch: marks.epoch });
  const invalidate = (tags, grace = 0) =>
    marks.apply(
      ledger.invalidate(
        cursor(),
        tags.map((tag) => ({ tag, grace })),
      ),
    );
  const stateOf = (tag, renderEpoch, id = marks.ledger) => {
    const entry = {
      ledger: id,
      envelope: { renderEpoch },
      tagHashes: [tag],
      provenEpoch: 0,
      createdAt: 0,
      life: ENDLESS,
    };
    return judge(entry, marks, world.time).state;
  };
  return { world, sql, marks, ledger, deployment, cursor, invalidate, stateOf };
}

test("a million distinct tags leave the ledger and a replica bounded", { timeout: 180_000 }, () => {
  const { sql, marks, invalidate, stateOf } = setUp();
  for (let batch = 0; batch < 200; batch++)
    invalidate(Array.from({ length: 5000 }, (_, index) => batch * 5000 + index));
  expect(Math.max(marks.size, sql("SELECT tag FROM tags").length)).toBeLessThanOrEqual(MAX_TAGS);
  expect([stateOf(0, 0), stateOf(0, 200)]).toEqual(["expired", "fresh"]);
});

test("whatever is forgotten or overwritten, no entry is judged fresher than its invalidations allow", async () => {
  const step = fc.record({ tag: fc.nat(6), grace: fc.constantFrom(0, 1, 5, 1000), wait: fc.nat(3000) });
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
      const { world, invalidate, stateOf } = setUp(4);
      const log = steps.map(({ tag, grace, wait }, index) => {
        invalidate([tag], grace);
        return { tag, epoch: index + 1, expiresAt: (world.time += wait) - wait + grace * 1000 };
      });
      for (const { tag, epoch, expiresAt } of log) {
        expect(expiresAt <= world.time ? ["expired"] : ["expired", "stale"]).toContain(stateOf(tag, epoch - 1));
        expect(stateOf(tag, steps.length)).toBe("fresh");
      }
    }),
  );
});

test("prerendered entries answer for invalidations since their build began, and for no earlier one", () => {
  const { world, ledger, deployment, invalidate } = setUp();
  invalidate([1]);
  world.time += 600_000;
  const next = { ...deployment, version: "next", builtAt: world.time };
  invalidate([2]);
  invalidate([2], 60);
  expect(ledger.read({ deployment: next, ledger: "", epoch: 0 })).toMatchObject({
    start: 1,
    marks: [[2, 3, 2, world.time + 60_000]],
  });
});

test("a ledger whose storage was set back disowns every entry from before", () => {
  const { sql, marks, ledger, cursor, invalidate, stateOf } = setUp();
  invalidate([1]);
  const before = marks.ledger;
  sql("UPDATE state SET epoch = 0");
  sql("DELETE FROM tags");
  marks.apply(ledger.read(cursor()));
  expect([stateOf(1, 1, before), stateOf(1, 0, "")]).toEqual(["expired", "expired"]);
});

test("an archive is written by one caller at a time, resumed where it stopped, and renewed", () => {
  const { world, ledger, invalidate } = setUp();
  invalidate([1]);
  const claim = () => ledger.archives.claim({ version: "v", closureKey: "", index: [[1], [2], [3]] });
  expect([claim(), claim()]).toEqual([0, undefined]);
  ledger.archives.advance("v", 2);
  world.time += 60_000;
  expect(claim()).toBe(2);
  ledger.archives.advance("v", 3, 500_000);
  world.time += 499_999;
  expect([claim(), (world.time++, claim())]).toEqual([undefined, 0]);
  expect([ledger.archives.list(600_000).length, ledger.archives.list(500_000).length]).toEqual([1, 0]);
});

test("a lease whose holder dies passes on, and the next holder's entry reaches those who wait", async () => {
  const world = new World(1);
  const leases = new Leases(openSql(), { clock: world.clock() });
  const [, second, third] = [1, 2, 3].map(() => leases.acquire({ key: "k", rejected: [] }));
  await world.run(LEASE_TIME);
  const bytes = new Uint8Array(4_000_000).map((_, index) => index % 251);
  leases.release({ key: "k", token: (await second).token, entry: { id: "e", bytes } });
  expect(Buffer.compare((await third).bytes, bytes)).toBe(0);
  expect((await leases.acquire({ key: "k", rejected: ["e"] })).kind).toBe("granted");
});

test("a render that is handed in late does not replace a later one, and a full object keeps the fact of each", async () => {
  let storedBytes = 0;
  const leases = new Leases(openSql(), { clock: new World(1).clock(), storedBytes: () => storedBytes });
  const handIn = (key, id, epoch) =>
    leases.release({
      key,
      token: "",
      entry: { id, bytes: Uint8Array.of(1) },
      stamp: { ledger: "l", epoch, createdAt: 0 },
    });
  handIn("k", "later", 2);
  handIn("k", "earlier", 1);
  expect(await leases.acquire({ key: "k", rejected: [] })).toMatchObject({ id: "later", bytes: Uint8Array.of(1) });
  storedBytes = Infinity;
  handIn("other", "e", 1);
  expect(await leases.acquire({ key: "k", rejected: [] })).toMatchObject({ id: "later", bytes: new Uint8Array() });
});
