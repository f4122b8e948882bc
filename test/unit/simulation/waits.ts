import { REGIONS } from "./geography.ts";
import { Site, stranger } from "./site.ts";

/** In milliseconds, for the worst region. */
export const WAIT_LIMITS = {
  "Cached page, new isolate": 40,
  "Cached page, idle isolate": 40,
  "Cached page, busy isolate": 10,
  "First render with three cached fetches": 350,
  "The same after a deploy, from stored data": 350,
};

const AGEING_PAGE = 2;
const ROUNDS = 9;

/** The median of what a visitor waits for the cache's own trips, for each case and region. */
export async function measureWaits(isStrict = false) {
  const kindOf = (page: number) =>
    page === AGEING_PAGE
      ? { revalidate: 60, renderTime: 0 }
      : page > 2
        ? { isBuilt: false, fetches: 3, renderTime: 0 }
        : undefined;
  const site = new Site({
    seed: 3,
    isolates: 0,
    locations: 5,
    pages: 1000,
    bound: 5000,
    hasCacheApi: false,
    oldShare: 0,
    isStrict,
    kindOf,
  });
  const samples: Record<string, number[][]> = {};
  let unseen = 3;
  for (let round = 0; round <= ROUNDS; round++) {
    for (const location of REGIONS.keys()) {
      const isolate = site.newIsolate(location);
      const time = async (name: string, page: number, pause = 0) => {
        await site.world.run(pause);
        const { waited } = (await site.finish(site.visit(isolate, stranger(), page)))!;
        // The first round is the first that the region has heard of the deployment.
        if (round > 0) ((samples[name] ??= [])[location] ??= []).push(waited);
      };
      await time("Cached page, new isolate", 0, 120_000);
      await time("Cached page, idle isolate", 0, 120_000);
      await time("Cached page, busy isolate", 0);
      await time("First render with three cached fetches", unseen++, 500);
      await time("Stale page, idle isolate", AGEING_PAGE, 120_000);
    }
  }
  site.deploy("next");
  for (let page = 3; page < unseen; page++) {
    // Another region stored the data.
    const location = (page - 2) % REGIONS.length;
    const isolate = site.newIsolate(location);
    await site.world.run(120_000);
    await site.finish(site.visit(isolate, stranger(), 0));
    const { waited } = (await site.finish(site.visit(isolate, stranger(), page)))!;
    ((samples["The same after a deploy, from stored data"] ??= [])[location] ??= []).push(waited);
  }
  const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;
  return Object.fromEntries(Object.entries(samples).map(([name, regions]) => [name, regions.map(median)]));
}
