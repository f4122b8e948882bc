import { beforeAll, expect, test } from "vitest";
import { TRUST_TIME } from "../../../worker/ledger/followers.ts";
import { REGIONS, regionAt } from "./geography.ts";
import { digestAtOnce, type Options, Site, stranger } from "./site.ts";
import { measureWaits, WAIT_LIMITS } from "./waits.ts";

beforeAll(digestAtOnce);

/** One isolate in each region, each of which has served page 0. */
async function worldwide(options: Partial<Options> = {}) {
  const site = new Site({
    seed: 1,
    isolates: 0,
    locations: 5,
    pages: 10,
    bound: 5000,
    hasCacheApi: false,
    oldShare: 0,
    ...options,
  });
  site.isolates.push(...REGIONS.map((_, location) => site.newIsolate(location)));
  for (const isolate of site.isolates) await site.finish(site.visit(isolate, stranger(), 0));
  const write = async () => {
    const startedAt = site.world.time;
    const unreached = await site.finish(site.write(site.isolates[0]!, stranger(), 0));
    return { regions: unreached?.map((name) => name.split("-")[1]), waited: site.world.time - startedAt };
  };
  const visitAll = (milliseconds: number) => {
    for (const isolate of site.isolates) site.repeat(2, milliseconds, () => site.visit(isolate, stranger(), 0));
    return site.world.run(milliseconds + 20_000);
  };
  return { site, write, visitAll };
}

test("no region waits longer than its limit", async () => {
  const waits = await measureWaits();
  for (const [name, limit] of Object.entries(WAIT_LIMITS))
    expect(Math.max(...waits[name]!), name).toBeLessThanOrEqual(limit);
});

test("a writer waits for one trip to the farthest region", async () => {
  const { write } = await worldwide();
  expect(await write()).toEqual({ regions: [], waited: 15 + 220 });
});

test("if the ledger told nobody, the simulation would find stale pages", async () => {
  const { site, write, visitAll } = await worldwide();
  site.platform.isMute = true;
  await write();
  await site.world.run(6000);
  await visitAll(2000);
  expect(site.violations.join()).toContain("an invalidated page was served");
});

test.for([false, true])("a busy region that is cut off keeps the manual's bound (strict: %s)", async (isStrict) => {
  const { site, write, visitAll } = await worldwide({ isStrict });
  site.platform.cutOff = "oc";
  const visiting = visitAll(60_000);
  let written;
  site.world.after(
    1000,
    () => void site.write(site.isolates[0]!, stranger(), 0).then((unreached) => (written = unreached)),
  );
  await visiting;
  expect([written.length, site.violations]).toEqual([isStrict ? 0 : 1, []]);
  // The region has given up, and the ledger cannot know that.
  expect(await write()).toMatchObject({
    regions: isStrict ? [] : ["oc"],
    waited: expect.toSatisfy((time) => time < 1000),
  });
});

test("a writer is held no longer than the bound, and an idle region hears when it can be reached again", async () => {
  const { site, write, visitAll } = await worldwide();
  site.platform.cutOff = "oc";
  expect(await write()).toMatchObject({ regions: ["oc"], waited: expect.toSatisfy((time) => time <= 5000) });
  await site.world.run(600_000);
  site.platform.cutOff = undefined;
  await site.world.run(40_000);
  await visitAll(1000);
  expect(site.violations).toEqual([]);
});

test("an idle region that stays cut off stops trusting its copy after an hour", async () => {
  const { site, write } = await worldwide();
  site.platform.cutOff = "oc";
  await write();
  await site.world.run(TRUST_TIME);
  const sydney = site.isolates.find(({ location }) => regionAt(location) === "oc")!;
  expect((await site.finish(site.visit(sydney, stranger(), 0)))?.outcome).toMatchObject({
    kind: "rendered",
    reason: "no-ledger",
  });
});

test("regions that nobody asks are not told of every invalidation", async () => {
  const { site, write, visitAll } = await worldwide();
  for (let count = 0; count < 25; count++) await write().then(() => site.world.run(2000));
  expect((await write()).waited).toBe(15);
  await site.world.run(6000);
  await visitAll(1000);
  expect(site.violations).toEqual([]);
});

test("a flood of invalidations makes regions ask, and loses none", async () => {
  const { site, write, visitAll } = await worldwide();
  site.repeat(20, 10_000, () => site.write(site.isolates[0]!, stranger(), 0));
  await visitAll(20_000);
  expect([(await write()).waited, site.violations]).toEqual([15, []]);
});

test("fetched data outlives a deploy, unless it was invalidated", async () => {
  const { site } = await worldwide({ kindOf: () => ({ fetches: 2 }) });
  for (const page of [3, 5]) await site.finish(site.visit(site.isolates[0]!, stranger(), page));
  await site.finish(site.write(site.isolates[0]!, stranger(), 5));
  await site.world.run(600_000);
  site.deploy("next");
  const counts = [];
  for (const page of [3, 5]) {
    const before = site.fetches;
    await site.finish(site.visit(site.newIsolate(4), stranger(), page));
    counts.push(site.fetches - before);
  }
  expect(counts).toEqual([0, 2]);
});

test("a quiet region replaces an aged page with one call for the page and its lease, and one to hand it in", async () => {
  const { site } = await worldwide({ kindOf: () => ({ revalidate: 60 }) });
  await site.world.run(70_000);
  await site.finish(site.visit(site.isolates[0]!, stranger(), 0));
  await site.world.run(70_000);
  await site.finish(Promise.resolve(site.visitDynamic(site.isolates[3]!)));
  await site.world.run(1000);
  const [calls, renders] = [site.platform.used.calls, site.renders];
  await site.finish(site.visit(site.isolates[3]!, stranger(), 0));
  await site.world.run(3000);
  expect([site.platform.used.calls - calls, site.renders - renders, site.violations]).toEqual([2, 1, []]);
});
