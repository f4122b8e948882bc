import { expect, test } from "vitest";
import { blogDay, FREE_PLAN, shopMonth } from "./bills.ts";
import { digestAtOnce } from "./site.ts";

test("a blog with 1,000 views a day stays inside the free plan", async () => {
  digestAtOnce();
  for (const [name, used] of Object.entries(await blogDay()))
    expect(used, name).toSatisfy((it) => it > 0 && it < FREE_PLAN[name]);
});

test("a shop with 100 million requests a month costs at most $45", { timeout: 240_000 }, async () => {
  digestAtOnce();
  expect((await shopMonth()).total).toBeLessThanOrEqual(45);
});
