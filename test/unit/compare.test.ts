import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Frontier } from "../../build/commands/compare/frontier.ts";
import { compareLines } from "../../build/commands/compare/lines.ts";

const lines = fc.array(fc.stringMatching(/^[ab.*( ]{0,6}$/), { maxLength: 6 });

test("a candidate that is either load of the reference has no difference", () => {
  fc.assert(
    fc.property(lines, lines, (first, second) => {
      expect([compareLines(first, second, first, true), compareLines(first, second, second, true)]).toEqual([
        undefined,
        undefined,
      ]);
    }),
  );
});

test("against a steady reference, every change is a difference", () => {
  fc.assert(
    fc.property(lines, lines, (reference, candidate) => {
      const isSame = JSON.stringify(reference) === JSON.stringify(candidate);
      expect(compareLines(reference, reference, candidate, true) === undefined).toBe(isSame);
    }),
  );
});

test.each([
  [["Now 10:03 in Oslo"], undefined],
  [["Now 10:03 in Bergen"], { reference: ["Now 10:01 in Oslo"], candidate: ["Now 10:03 in Bergen"] }],
  [[], { reference: ["Now 10:01 in Oslo"], candidate: [] }],
])("only the words that vary are passed over: %j", (candidate, expected) => {
  expect(compareLines(["Now 10:01 in Oslo"], ["Now 10:02 in Oslo"], candidate, true)).toEqual(expected);
});

test("each route is sampled before any goes deep", () => {
  const frontier = new Frontier();
  for (const path of ["/posts/a", "/posts/b", "/posts/c", "/about", "/posts/a", "/posts/a?page=2", "/shop/1/reviews"])
    frontier.add(path);
  const order = Array.from({ length: 7 }, () => frontier.take());
  expect(order).toEqual([
    "/posts/a",
    "/about",
    "/posts/a?page=2",
    "/shop/1/reviews",
    "/posts/b",
    "/posts/c",
    undefined,
  ]);
});
