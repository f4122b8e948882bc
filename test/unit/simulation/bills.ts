// What two sites use, and what that costs. The shape of their traffic is an assumption.
import { type Isolate, type Options, Site, stranger } from "./site.ts";

const MINUTE = 60_000;
const MINUTES_A_DAY = 1440;

interface Traffic extends Pick<Options, "pages" | "kindOf" | "locations" | "hasCacheApi"> {
  /** For each day. */
  views: number;
  dynamicViews: number;
  /** The share of requests that meets a new isolate. */
  coldShare: number;
  /** In the busiest location. */
  isolatesInLocation: number;
  pickPage(random: number): number;
}

/** The nth most wanted is asked for 1/n as often as the first. */
const byPopularity = (count: number, random: number) => Math.floor((count + 1) ** random) - 1;

function siteWith(traffic: Traffic) {
  const { locations, pages, kindOf, hasCacheApi } = traffic;
  const site = new Site({ seed: 5, isolates: 0, bound: 5000, oldShare: 0, locations, pages, kindOf, hasCacheApi });
  const { world } = site;
  const isolates = new Map<string, Isolate>();
  function anyIsolate() {
    const location = byPopularity(locations, world.random());
    const name = `${location} ${Math.floor((world.random() * traffic.isolatesInLocation) / (location + 1))}`;
    if (!isolates.has(name) || world.chance(traffic.coldShare)) isolates.set(name, site.newIsolate(location));
    return isolates.get(name)!;
  }
  function each(perMinute: number, work: () => unknown) {
    for (let count = perMinute; world.chance(count); count--) world.after(world.between(0, MINUTE), work);
  }
  const count = () => ({ ...site.platform.used, renders: site.renders });

  /** Runs the traffic, with `extra` as many times a minute on top, and gives what was used. */
  return async (minutes: number, perMinute = 0, extra?: (isolate: Isolate) => number) => {
    const before = count();
    const visit = (pick: (isolate: Isolate) => number, isolate = anyIsolate()) =>
      site.visit(isolate, stranger(), pick(isolate));
    for (let minute = 0; minute < minutes; minute++) {
      each(traffic.views / MINUTES_A_DAY, () => visit(() => traffic.pickPage(world.random())));
      each(traffic.dynamicViews / MINUTES_A_DAY, () => site.visitDynamic(anyIsolate()));
      if (extra) each(perMinute, () => visit(extra));
      await world.run(MINUTE);
    }
    if (site.violations.length > 0) throw new Error(site.violations[0]);
    const used = count();
    for (const name of Object.keys(used)) used[name] -= before[name];
    return used;
  };
}

export const FREE_PLAN = { kvReads: 100_000, kvWrites: 1000, calls: 100_000, rowsWritten: 100_000, gbSeconds: 13_000 };

/** 60 posts that age in an hour and a home page that does in a minute, each with a cached fetch, on workers.dev. */
export async function blogDay(): Promise<typeof FREE_PLAN> {
  const { kvReads, kvWrites, calls, rowsWritten, objectSeconds } = await siteWith({
    pages: 63,
    kindOf: (page) => ({ isBuilt: true, revalidate: page === 2 ? 60 : 3600, fetches: 1 }),
    pickPage: (random) => (random < 0.3 ? 2 : 3 + Math.floor(((random - 0.3) / 0.7) * 60)),
    views: 1000,
    dynamicViews: 0,
    locations: 30,
    isolatesInLocation: 1,
    coldShare: 0.8,
    hasCacheApi: false,
  })(MINUTES_A_DAY);
  // Five images for each view, and all 200 variants new on this day.
  return { kvReads: kvReads + 5000, kvWrites: kvWrites + 200, calls, rowsWritten, gbSeconds: objectSeconds / 8 };
}

const SHOP = { pages: 20_000, variants: 20_000, locations: 100, views: 70e6 / 30 };
/** So many pages that age in a minute make about 2 million regenerations a month. */
const isAgeing = (page: number) => page >= 20 && page < 85;

/** How often a location meets one of `count` things for the first time. */
function firstSights(count: number, views: number): number {
  const shareOf = (rank: number, of: number) => Math.log((rank + 2) / (rank + 1)) / Math.log(of + 1);
  let sum = 0;
  for (let location = 0; location < SHOP.locations; location++) {
    for (let rank = 0; rank < count; rank++)
      sum += 1 - Math.exp(-views * shareOf(location, SHOP.locations) * shareOf(rank, count));
  }
  return sum;
}

/**
 * In dollars, for 100 million requests and 30 deploys. A whole day takes too long to simulate. So it measures steady
 * traffic, and what a page's first render and its first hit in a location add, and multiplies.
 */
export async function shopMonth() {
  const run = siteWith({
    pages: SHOP.pages,
    kindOf: (page) => ({ isBuilt: false, revalidate: isAgeing(page) ? 60 : undefined }),
    pickPage: (random) => [byPopularity(SHOP.pages, random)].find(isAgeing) ?? 2,
    views: SHOP.views,
    dynamicViews: 10e6 / 30,
    locations: SHOP.locations,
    isolatesInLocation: 8,
    coldShare: 0.002,
    hasCacheApi: true,
  });
  const [minutes, rate] = [5, 600];
  const seen = new Set<string>();
  let next = 100;
  await run(3);
  const steady = await run(minutes);
  const withRenders = await run(minutes, rate, ({ location }) => (seen.add(`${location} ${next}`), next++));
  let turn = 0;
  const withHits = await run(minutes, rate, ({ location }) => {
    while (seen.has(`${location} ${100 + (turn % (next - 100))}`)) turn++;
    return 100 + (turn++ % (next - 100));
  });

  const month = { ...steady };
  const hits = firstSights(SHOP.pages, SHOP.views) - SHOP.pages;
  for (const name of Object.keys(month)) {
    const addedBy = (used: typeof steady) => Math.max(0, used[name] - steady[name]) / (minutes * rate);
    month[name] =
      30 * ((steady[name] / minutes) * MINUTES_A_DAY + SHOP.pages * addedBy(withRenders) + hits * addedBy(withHits));
  }
  // A variant is written once, before this month, and read from KV once in each location.
  month.kvReads += firstSights(SHOP.variants, 20e6);
  // Milliseconds, as in the benchmark.
  const cpu = 70e6 * 0.12 + 10e6 * 2.6 + 20e6 * 0.2 + month.renders * 12;
  // A deployment's pages of 100 kB stay for two days. A variant is taken to have 30 kB.
  const pageGigabytes = (2 * SHOP.pages * 100e3) / 1e9;
  const line = (used: number, included: number, price: number, per = 1e6) => [
    used,
    (Math.max(0, used - included) / per) * price,
  ];
  const lines = {
    "Plan and requests": [100e6, 5 + line(100e6, 10e6, 0.3)[1]!],
    "CPU, ms": line(cpu, 30e6, 0.02),
    "KV reads": line(month.kvReads, 10e6, 0.5),
    "KV writes": line(month.kvWrites, 1e6, 5),
    "KV storage, GB": line(pageGigabytes + (SHOP.variants * 30e3) / 1e9, 1, 0.5, 1),
    "Object calls": line(month.calls, 1e6, 0.15),
    "Object time, GB-s": line(month.objectSeconds / 8, 400_000, 12.5),
    "Rows written": line(month.rowsWritten, 50e6, 1),
    "Object storage, GB": line(pageGigabytes, 5, 0.2, 1),
  };
  return { lines, renders: month.renders, total: Object.values(lines).reduce((sum, [, dollars]) => sum + dollars!, 0) };
}
