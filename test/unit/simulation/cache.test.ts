import { createHash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { Shelf } from "../../../worker/store/shelf.ts";
import { judge } from "../../../worker/store/verdict.ts";
import { Marks } from "../../../worker/ledger/marks.ts";
import { type Options, Site } from "./site.ts";

const PAGES = 8;
const seeds = Array.from({ length: Number(process.env.SIMULATION_SEEDS ?? 12) }, (_, index) => index + 1);

// The platform's digest answers from another thread, at a moment that no seed decides.
beforeAll(() => {
  crypto.subtle.digest = async (name, bytes) => createHash(name.replace("-", "")).update(bytes).digest();
});

/** A minute of visits and writes under every fault. */
async function storm(seed: number, options: Partial<Options> = {}) {
  const varied = { bound: [5000, 5000, 1000, 0][seed % 4]!, hasCacheApi: seed % 3 !== 0, maxTags: seed % 2 ? 1000 : 5 };
  const site = new Site({ seed, isolates: 30, locations: 6, pages: PAGES, ...varied, ...options });
  const { world, isolates, visitors } = site;
  const anyPage = () => Math.floor(world.between(0, PAGES));
  site.platform.faults = 0.04;
  site.repeat(60, 60_000, () => site.visit(world.pick(isolates), world.pick(visitors), anyPage()));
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
