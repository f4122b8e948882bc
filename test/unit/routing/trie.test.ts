import * as fc from "fast-check";
import { expect, test } from "vitest";
import { buildTrie, matchTrie, paramsOf, patternSegments } from "../../../protocol/route-trie.ts";

const rank = (name) => (name.startsWith("[[") ? 3 : name.startsWith("[...") ? 2 : name.startsWith("[") ? 1 : 0);

function fits(names, segments) {
  const last = rank(names.at(-1) ?? "");
  const lengthFits = last < 2 ? names.length === segments.length : segments.length >= names.length - (last - 2);
  return lengthFits && names.every((name, index) => rank(name) > 0 || name === segments[index]);
}

function matchLinearly(routes, segments) {
  const order = ({ pattern }) => patternSegments(pattern).map(rank).join("");
  const matching = routes.filter(({ pattern }) => fits(patternSegments(pattern), segments));
  return matching.toSorted((a, b) => (order(a) < order(b) ? -1 : order(a) > order(b) ? 1 : 0))[0];
}

const word = fc.constantFrom("a", "b", "c", "__proto__");
const route = fc
  .tuple(
    fc.array(fc.oneof(word, fc.constant("[x]")), { maxLength: 3 }),
    fc.constantFrom([], [], ["[...r]"], ["[[...r]]"]),
  )
  .map((parts) => ({ pattern: `/${parts.flat().join("/")}` }));

test("the trie picks the route that a linear matcher picks", async () => {
  const property = fc.property(
    fc.array(route, { maxLength: 12 }),
    fc.array(word, { maxLength: 5 }),
    (routes, segments) => {
      expect(matchTrie(buildTrie(routes), segments)).toBe(matchLinearly(routes, segments));
    },
  );
  await fc.assert(property, { numRuns: 2000 });
});

test("an optional catch-all that captures nothing leaves its key out", () => {
  expect(Object.keys(paramsOf("/shop/[[...path]]", ["shop"]))).toEqual([]);
  expect(paramsOf("/shop/[[...path]]", ["shop", "a", "b"])).toEqual({ path: ["a", "b"] });
});

test("params named like the members of Object are only params", () => {
  const params = paramsOf("/[constructor]/[team-id]/[...__proto__]", ["a", "b", "c"]);
  expect(Object.entries(params)).toEqual([
    ["constructor", "a"],
    ["team-id", "b"],
    ["__proto__", ["c"]],
  ]);
  expect(Object.getPrototypeOf(params)).toBe(Object.prototype);
});
