import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../../worker/images/budget.ts";
import { World } from "../simulation/time.ts";

const MB = 1024 * 1024;

test("however many sources arrive at once, all are read, and no more than one is held beyond 16 MB", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 50 }), { maxLength: 20 }), async (sizes) => {
      const [world, budget] = [new World(1), new Budget()];
      let [held, peak, done] = [0, 0, 0];
      for (const size of sizes) {
        void (async () => {
          const hold = budget.hold(world.clock());
          for (let chunk = 0; chunk < size; chunk++, await world.sleep(5))
            if (await hold.grow(MB)) peak = Math.max(peak, ++held);
          [held, done] = [held - size, done + 1];
          hold.release();
        })();
      }
      await world.run(20_000);
      expect([done, held]).toEqual([sizes.length, 0]);
      expect(peak).toBeLessThanOrEqual(16 + Math.max(0, ...sizes));
    }),
    { numRuns: 20 },
  );
});

test("what a cancelled request held comes free", async () => {
  const [world, budget] = [new World(1), new Budget()];
  await budget.hold(world.clock()).grow(50 * MB);
  const refused = budget.hold(world.clock()).grow(50 * MB);
  await world.run(61_000);
  expect([await refused, await budget.hold(world.clock()).grow(50 * MB)]).toEqual([false, true]);
});
