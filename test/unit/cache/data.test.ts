import * as fc from "fast-check";
import { expect, test } from "vitest";
import { FOREVER } from "../../../protocol/cache/life.ts";
import { fetchPolicy } from "../../../worker/data-cache/fetch-policy.ts";
import { dataKey } from "../../../worker/data-cache/data-key.ts";
import { Memory } from "../../../worker/platform/memory.ts";
import { pathTag, pathTagsOf } from "../../../worker/data-cache/tags.ts";

test.for([
  [{}, {}, { kind: "plain" }],
  [{ next: { tags: ["a"] } }, { revalidate: 60 }, { kind: "plain" }],
  [{ cache: "force-cache" }, { dynamic: "force-dynamic" }, { kind: "cache", revalidate: FOREVER }],
  [{ next: { revalidate: 5 } }, { fetchCache: "default-no-store" }, { kind: "cache", revalidate: 5 }],
  [{ next: { revalidate: 0 } }, { fetchCache: "default-cache" }, { kind: "no-store" }],
  [{}, { fetchCache: "default-cache", revalidate: 60 }, { kind: "cache", revalidate: 60 }],
  [{ cache: "no-store" }, { fetchCache: "force-cache" }, { kind: "cache" }],
  [{ cache: "force-cache" }, { fetchCache: "force-no-store" }, { kind: "no-store" }],
  [{ cache: "no-store" }, { fetchCache: "only-cache" }, { kind: "refused" }],
  [{ cache: "force-cache" }, { fetchCache: "only-no-store" }, { kind: "refused" }],
  [
    { cache: "no-store", next: { revalidate: 5 } },
    {},
    { kind: "plain", warning: expect.stringContaining("contradict") },
  ],
  [{ next: { revalidate: -1 } }, {}, { kind: "refused" }],
])("fetch with %j in a route with %j", ([options, route, policy]) => {
  expect(fetchPolicy(options, route, false)).toMatchObject(policy);
});

test("a default never caches a fetch that carries credentials", () => {
  expect(fetchPolicy({}, { fetchCache: "default-cache" }, true).kind).toBe("plain");
});

test("values that only look alike have different keys, and equal ones the same", async () => {
  const values = () =>
    [
      [1, "1", 1n, [1], { 0: 1 }, new Set([1]), new Map([[0, 1]]), [[0, 1]], new Uint8Array([1]), new Int8Array([1])],
      [null, undefined, NaN, "", [], {}, ["a", "b"], ["a,b"], ["ab", ""], "\ud800", "\ud801"],
      [new Date(0), new Date(0).toISOString(), new URLSearchParams("a=1"), new URLSearchParams("a=2")],
    ].flat();
  const keys = () => Promise.all(values().map((value) => dataKey("k", value)));
  expect(new Set(await keys()).size).toBe(values().length);
  expect(await keys()).toEqual(await keys());
});

test.for([
  ["/café/7/", "page", true],
  ["/caf%C3%A9/7?q=1", "page", true],
  ["/café/[id]", "page", true],
  ["/(shop)/café/[id]", "page", true],
  ["/(shop)", "layout", true],
  ["/", "layout", true],
  ["/", "page", false],
  ["/café", "page", false],
  ["/café/8", "page", false],
  ["/(blog)", "layout", false],
])("revalidatePath(%s, %s) reaches /café/7: %s", ([path, type, reaches]) => {
  expect(pathTagsOf({ id: "/(shop)/café/[id]/page" }, ["café", "7"]).includes(pathTag(path, type, ""))).toBe(reaches);
});

test("memory stays within its limit, and keeps what was used last", async () => {
  await fc.assert(
    fc.property(fc.array(fc.tuple(fc.constantFrom(..."abcdef"), fc.nat(80))), (writes) => {
      const memory = new Memory(100);
      for (const [key, size] of writes) {
        memory.set(key, size, size);
        expect(memory.size).toBeLessThanOrEqual(100);
        expect(memory.get(key)).toBe(size <= 50 ? size : undefined);
      }
    }),
  );
});
