import { beforeAll, expect, test } from "vitest";
import { Shelf } from "../../../worker/store/shelf.ts";
import { judge } from "../../../worker/store/verdict.ts";
import { relaysFor } from "../../../worker/ledger/names.ts";
import { Marks } from "../../../worker/ledger/marks.ts";
import { digestAtOnce, type Options, Site, stranger } from "./site.ts";

const PAGES = 8;
/** One more, which is stale after three seconds. */
const AGEING_PAGE = PAGES;
const seeds = Array.from({ length: Number(process.env.SIMULATION_SEEDS ?? 12) }, (_, index) => index + 1);

beforeAll(digestAtOnce);

/** A minute of visits and writes under every fault. */
async function storm(seed: number, options: Partial<Options> = {}, faults = 0.04) {
  const varied = {
    bound: [5000, 5000, 1000, 0][seed % 4]!,
    hasCacheApi: seed % 3 !== 0,
    maxTags: seed % 2 ? 1000 : 5,
    isStrict: seed % 7 === 0,
  };
  const kindOf = (page: number) => (page === AGEING_PAGE ? { revalidate: 3 } : { fetches: page % 3 ? 0 : 3 });
  const site = new Site({ seed, isolates: 30, locations: 6, pages: PAGES + 1, kindOf, ...varied, ...options });
  const { world, isolates, visitors } = site;
  const anyPage = () => Math.floor(world.between(0, PAGES + 1));
  site.platform.faults = faults;
  site.platform.refusesWrites = seed % 5 === 0;
  // Some isolates are seldom asked.
  const anyIsolate = () => isolates[Math.floor(world.random() ** 3 * isolates.length)]!;
  site.repeat(60, 60_000, () => site.visit(anyIsolate(), world.pick(visitors), anyPage()));
  site.repeat(1, 60_000, async () => {
    const [visitor, page] = [world.pick(visitors), anyPage()];
    await site.write(world.pick(isolates), visitor, page, world.chance(0.3) ? 3600 : 0);
    await site.visit(world.pick(isolates), visitor, page);
  });
  site.repeat(0.5, 60_000, () =>
    isolates.splice(world.between(0, 30), 1, site.newIsolate(Math.floor(world.between(0, 6)))),
  );
  await world.run(60_000);
  return site;
}

function visitEverything(site: Site) {
  for (const isolate of site.isolates) {
    for (let page = 0; page < PAGES; page++) void site.visit(isolate, { wrote: new Map() }, page);
  }
  return site.world.run(20_000);
}

test.for(seeds)("seed %i: every promise holds under faults, and afterwards every page is a hit again", async (seed) => {
  const site = await storm(seed);
  expect(new Set(site.outcomes)).toContain("collapsed");

  site.platform.faults = 0;
  await site.world.run(40_000);
  // A page whose last holder died is replaced in an object, and isolates fetch it with their next visit.
  await visitEverything(site);
  await visitEverything(site);
  site.outcomes.length = 0;
  await visitEverything(site);
  expect(site.violations).toEqual([]);
  expect(site.outcomes).toEqual(Array(30 * (PAGES - 1)).fill("hit"));
});

test("a seed decides the whole run", async () => {
  expect((await storm(1)).outcomes).toEqual((await storm(1)).outcomes);
});

test("without the epoch check, the simulation finds stale pages", async () => {
  class Careless extends Shelf {
    judge = (entry, now) => judge(entry, new Marks(), now);
  }
  const { violations } = await storm(1, { shelfClass: Careless });
  expect(violations.join()).toContain("an invalidated page was served");
  expect(violations.join()).toContain("a visitor missed their own write");
});

test.for([1, 4])("seed %i: without faults, no page of any kind is served after its replacement", async (seed) => {
  const site = await storm(seed, { maxTags: 1000 }, 0);
  expect(site.outcomes).toContain("stale");
  expect(site.violations).toEqual([]);
});

test.for([
  ["latest", "a replaced page was served"],
  ["expiry", "an expired page came back"],
] as const)("without the check of %s, the simulation finds that %s", async ([without, violation]) => {
  expect((await storm(1, { without })).violations.join()).toContain(violation);
});

const calm = (options: Partial<Options>) =>
  new Site({
    seed: 1,
    isolates: 10,
    locations: 5,
    pages: 100,
    bound: 5000,
    hasCacheApi: false,
    oldShare: 0,
    ...options,
  });

test.for([undefined, "elsewhere"] as const)("a regeneration of 45 seconds lands (without: %s)", async (without) => {
  const site = calm({ without, kindOf: () => ({ revalidate: 100, renderTime: 45_000 }) });
  await site.world.run(110_000);
  site.repeat(0.2, 120_000, () => site.visit(site.world.pick(site.isolates), stranger(), 0));
  await site.world.run(125_000);
  const { outcome, waited } = (await site.finish(site.visit(site.isolates[0]!, stranger(), 0)))!;
  expect([outcome?.entry?.id !== "built", waited < 1000, site.violations]).toEqual([!without, true, []]);
  expect(site.outcomes).not.toContain("rendered");
});

test.for([undefined, "detours"] as const)(
  "an isolate whose relay is dead keeps its cache (without: %s)",
  async (without) => {
    const site = calm({ without });
    const isolate = site.newIsolate(2);
    site.platform.dead.add(relaysFor(isolate.ways.place)[0]!);
    for (let visit = 0; visit < 10; visit++) {
      await site.finish(site.visit(isolate, stranger(), 0));
      await site.world.run(20_000);
    }
    expect(new Set(site.outcomes)).toEqual(new Set([without ? "rendered" : "hit"]));
  },
);

test.for([undefined, "transience"] as const)("made-up URLs cost no write to KV (without: %s)", async (without) => {
  const site = calm({ without, kindOf: () => ({ isBuilt: false, isMadeUp: true, fetches: 1 }) });
  for (let page = 2; page < 52; page++)
    for (const isolate of site.isolates.slice(0, 2)) await site.finish(site.visit(isolate, stranger(), page));
  await site.world.run(5000);
  expect(site.platform.used.kvWrites === 0).toBe(!without);
});

test("an entry over 25 MiB is served but not shared, and a warning says so", async () => {
  const site = calm({ kindOf: () => ({ extraBytes: 25 * 1024 * 1024 }) });
  await site.finish(site.visit(site.isolates[0]!, stranger(), 3));
  await site.world.run(5000);
  expect([site.outcomes, site.kept, [...site.reports]]).toEqual([
    ["rendered"],
    [],
    [expect.stringContaining("over 25 MiB")],
  ]);
});

test("a deployment's entries are kept for two days, and for a week once it has been live that long", async () => {
  const site = calm({});
  for (const page of [3, 5]) {
    await site.finish(site.visit(site.isolates[0]!, stranger(), page));
    await site.world.run(20 * 86_400_000);
  }
  expect(site.kept.map(({ seconds }) => seconds / 86_400)).toEqual([2, 2, 7, 7]);
});

test("the build's page does not come back when its replacement has left every store", async () => {
  const site = calm({});
  await site.finish(site.write(site.isolates[0]!, stranger(), 0, 1e9));
  await site.finish(site.visit(site.isolates[0]!, stranger(), 0));
  await site.world.run(40 * 86_400_000);
  // Only a write makes a lease object clear out.
  for (let page = 3; page < 100; page += 2) await site.finish(site.visit(site.isolates[0]!, stranger(), page));
  const { outcome } = (await site.finish(site.visit(site.newIsolate(3), stranger(), 0)))!;
  expect([outcome?.kind, site.violations]).toEqual(["rendered", []]);
});

test(
  "5,000 isolates that all lack data, for as many URLs, stay under 700 calls a second on each object",
  { timeout: 240_000 },
  async () => {
    const kindOf = (page: number) => ({ sharedFetches: 2, fetches: page < 10 ? 1 : 0 });
    const site = new Site({
      seed: 7,
      isolates: 5000,
      locations: 300,
      pages: 5000,
      bound: 5000,
      hasCacheApi: false,
      oldShare: 0,
      kindOf,
    });
    const { world } = site;
    for (const [page, isolate] of site.isolates.entries()) {
      world.after(world.between(0, 4000), () => void site.visitForData(isolate, page % 2 ? page : 2));
    }
    await world.run(8000);
    expect([...site.reports]).toEqual([]);
    expect(site.platform.peak.calls, site.platform.peak.object).toBeLessThan(700);
  },
);

test.for([true, false])(
  "5,000 isolates in 300 locations stay under 700 calls a second on each object (Cache API: %s)",
  { timeout: 240_000 },
  async (hasCacheApi) => {
    const site = new Site({ seed: 7, isolates: 5000, locations: 300, pages: 4, bound: 5000, hasCacheApi });
    const { world, isolates } = site;
    // All start at once, as after a deploy, and then the most wanted page is invalidated twice.
    site.repeat(10_000, 9000, () =>
      site.visit(world.pick(isolates), { wrote: new Map() }, world.pick([0, 0, 0, 2, 3])),
    );
    for (const delay of [3000, 6000]) world.after(delay, () => site.write(isolates[0], site.visitors[0]!, 0));
    await world.run(14_000);
    expect(site.violations).toEqual([]);
    expect(site.platform.peak.calls, site.platform.peak.object).toBeLessThan(700);
    // For each deployment: the page that the build did not make, and the two invalidations.
    expect(site.renders).toBe(2 * 3);
  },
);
