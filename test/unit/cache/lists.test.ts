import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeList, encodeList, withReads } from "../../../worker/ledger/leases/lists.ts";

const readsOf = (keys: string[], version = "v") => ({ keys, version, lastingKinds: ["fetch"] });
const fetches = (name: string, count: number) => Array.from({ length: count }, (_, index) => `fetch:${name} ${index}`);

test("a list stays small, names its latest reader's data unless it is crowded, and takes the same reads only once", () => {
  const keys = fc.uniqueArray(
    fc.nat(300).map((number) => `${number % 5 ? "fetch" : "directive"}:${number}`),
    { maxLength: 100, size: "max" },
  );
  const render = fc.tuple(keys, fc.constantFrom("old", "new"), fc.nat(2_000_000));
  fc.assert(
    fc.property(fc.array(render), (renders) => {
      let [list, now] = [undefined, 0];
      for (const [read, version, pause] of renders) {
        list = withReads(list, readsOf(read, version), (now += pause));
        expect(Math.max(list.keys.length, list.common.length)).toBeLessThanOrEqual(132);
        if (list.crowdedUntil === undefined) expect(list.keys).toEqual(expect.arrayContaining(read));
        expect(withReads(list, readsOf(read, version), now)).toBe(list);
        expect(decodeList(encodeList(list))).toEqual(list);
      }
    }),
  );
});

test("a crowded list keeps what its readers share, also if the last did not read it, and grows again after an hour", () => {
  let list;
  for (let user = 0; user < 20; user++) {
    list = withReads(list, readsOf([...(user < 2 ? ["fetch:layout"] : []), ...fetches(`user ${user}`, 3)]), 0);
  }
  expect(list.keys).toEqual(["fetch:layout"]);
  expect(withReads(list, readsOf(["fetch:new"]), 3_600_000).keys).toEqual(["fetch:new", "fetch:layout"]);
});

test("a new deployment drops the keys that only the old one could read", () => {
  const old = withReads(undefined, readsOf(["fetch:a", "directive:b"], "old"), 0);
  expect(withReads(old, readsOf(["directive:c"], "new"), 0).keys).toEqual(["directive:c", "fetch:a"]);
});
