import { expect, test } from "vitest";
import { blogDay, FREE_PLAN } from "./bills.ts";
import { digestAtOnce } from "./site.ts";

test("a blog with 1,000 views a day stays inside the free plan", async () => {
  digestAtOnce();
  for (const [name, used] of Object.entries(await blogDay()))
    expect(used, name).toSatisfy((it) => it > 0 && it < FREE_PLAN[name]);
});
