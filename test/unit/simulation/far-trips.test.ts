// US East stores pages and data, and Sydney asks for them.
import { beforeAll, expect, test } from "vitest";
import { roundTrip } from "./geography.ts";
import { digestAtOnce, type Options, type PageKind, Site, stranger } from "./site.ts";

beforeAll(digestAtOnce);

const [US_EAST, SYDNEY] = [0, 4];
const [NEAR_TRIP, FAR_TRIP] = [roundTrip("oc", "oc"), roundTrip("oc", "enam")];
const PAGE = 3;

function siteWith(kindOf: (page: number) => PageKind, without?: Options["without"]) {
  const site = new Site({
    seed: 1,
    isolates: 0,
    locations: 5,
    pages: 200,
    bound: 5000,
    hasCacheApi: false,
    oldShare: 0,
    without,
    kindOf: (page) => (page > 0 ? { isBuilt: false, renderTime: 0, ...kindOf(page) } : undefined),
  });
  /** Runs `work` in a new isolate, long after all else. Its relay has heard of the deployment. */
  async function at(location: number, work: (isolate) => Promise<unknown>, isolate = site.newIsolate(location)) {
    await site.world.run(120_000);
    await site.finish(site.visit(site.newIsolate(location), stranger(), 0));
    const [startedAt, before] = [site.world.time, site.fetches];
    await site.finish(work(isolate));
    const [waited, fetches] = [site.world.time - startedAt, site.fetches - before];
    await site.world.run(5000);
    expect([site.violations, [...site.reports]]).toEqual([[], []]);
    // Each fetch takes a lease in its region. The proof, the relay and the gathering take five near trips at most.
    return { farTrips: Math.ceil((waited - (fetches + 5) * NEAR_TRIP) / FAR_TRIP), fetches };
  }
  const ask = (location: number, page = PAGE, user?: string, isolate?) =>
    at(location, (it) => site.visitForData(it, page, user), isolate);
  const visit = (location: number, page = PAGE, isolate?) =>
    at(location, (it) => site.visit(it, stranger(), page), isolate);
  const invalidate = () => at(US_EAST, (it) => site.write(it, stranger(), PAGE));
  return { site, ask, visit, invalidate };
}

const TWELVE = { fetches: 12 };
const SHARED = { sharedFetches: 11, fetches: 1 };
const nothing = () => {};

const CASES = [
  ["stored", TWELVE, nothing, PAGE, 0],
  ["large", { ...TWELVE, dataSize: 100_000 }, nothing, PAGE, 0],
  ["new", TWELVE, nothing, 5, 12],
  ["from an earlier deployment", TWELVE, ({ site }) => site.deploy("next"), PAGE, 0],
  ["shared with another page of its route", SHARED, nothing, 5, 1],
  ["shared with another route", SHARED, nothing, 100, 1],
  ["invalidated", TWELVE, ({ invalidate }) => invalidate(), PAGE, 12],
  ["replaced since it was listed", TWELVE, ({ invalidate, ask }) => invalidate().then(() => ask(US_EAST)), PAGE, 0],
] as const;
const routeOf = (page: number) => (page < 100 ? "first" : "second");

test.for([...CASES, ["aged", { ...TWELVE, revalidate: 60 }, nothing, PAGE, 12]] as const)(
  "a dynamic page takes one far trip for data that is %s",
  async ([, kind, change, page, fetches]) => {
    const world = siteWith((it) => ({ ...kind, route: routeOf(it) }));
    await world.ask(US_EAST);
    await change(world);
    expect(await world.ask(SYDNEY, page)).toEqual({ farTrips: 1, fetches });
  },
);

test.for(CASES)("a cached page's lease brings data that is %s", async ([, kind, change, page, fetches]) => {
  const world = siteWith((it) => ({ ...kind, route: routeOf(it) }));
  await world.ask(US_EAST);
  await change(world);
  expect(await world.visit(SYDNEY, page)).toEqual({ farTrips: 1, fetches });
});

test.for([
  ["has been invalidated", ({ invalidate }) => invalidate(), 1],
  ["has left every store", ({ site }) => site.world.run(3 * 86_400_000), 0],
  ["is of an earlier deployment", ({ site }) => site.deploy("next"), 0],
] as const)("a new isolate takes one far trip for a page that %s", async ([name, change, fetches]) => {
  const world = siteWith(() => SHARED);
  await world.visit(US_EAST);
  await change(world);
  // Only a write makes a lease object clear out.
  if (name.includes("store")) for (let page = 101; page < 130; page++) await world.visit(US_EAST, page);
  expect(await world.visit(SYDNEY)).toEqual({ farTrips: 1, fetches });
});

test("an isolate that holds an expired page takes one far trip, also if its replacement has expired too", async () => {
  const { site, visit, invalidate } = siteWith(() => SHARED);
  await visit(US_EAST);
  const sydney = site.newIsolate(SYDNEY);
  await visit(SYDNEY, PAGE, sydney);
  await invalidate();
  await visit(US_EAST);
  await invalidate();
  expect(await visit(SYDNEY, PAGE, sydney)).toEqual({ farTrips: 1, fetches: 1 });
});

test("in a large app, the first render of a page gets the data that the others share", async () => {
  const { visit } = siteWith(() => ({ sharedFetches: 3, fetches: 3 }));
  for (let page = 5; page < 25; page++) await visit(US_EAST, page);
  expect(await visit(SYDNEY)).toEqual({ farTrips: 1, fetches: 3 });
});

/** Twenty users have been to a page that reads three pieces of their own after two that all share. */
async function withUsers(without?: Options["without"]) {
  const world = siteWith(() => ({ sharedFetches: 2, fetches: 3 }), without);
  const east = world.site.newIsolate(US_EAST);
  for (let user = 0; user < 20; user++) await world.ask(US_EAST, PAGE, `user ${user}`, east);
  return world;
}

test("a user's own data comes with its first piece", async () => {
  const { site, ask } = await withUsers();
  const sydney = site.newIsolate(SYDNEY);
  await ask(SYDNEY, PAGE, "another", sydney);
  expect(await ask(SYDNEY, PAGE, "user 15", sydney)).toEqual({ farTrips: 1, fetches: 0 });
});

test("stored data that nothing foretold is made anew far away, and read where the lease objects are", async () => {
  const { ask } = await withUsers();
  expect(await ask(SYDNEY, PAGE, "user 15")).toEqual({ farTrips: 1, fetches: 3 });
  expect((await ask(US_EAST, PAGE, "user 16")).fetches).toBe(0);
});

test("without the limit, such data takes a trip for each piece instead", async () => {
  const { ask } = await withUsers("limit");
  expect(await ask(SYDNEY, PAGE, "user 15")).toEqual({ farTrips: 4, fetches: 0 });
});

test("without lists, the simulation finds stored data fetched again", async () => {
  const { ask } = siteWith(() => TWELVE, "lists");
  await ask(US_EAST);
  expect(await ask(SYDNEY)).toEqual({ farTrips: 1, fetches: 11 });
});

test("the isolates of a busy region get data from their relay", async () => {
  const { site, ask } = siteWith(() => ({ fetches: 3 }));
  await ask(US_EAST);
  site.repeat(10, 3000, () => site.visitForData(site.newIsolate(SYDNEY), PAGE));
  await site.world.run(3000);
  expect(await site.finish(site.visitForData(site.newIsolate(SYDNEY), PAGE))).toBeLessThanOrEqual(4 * NEAR_TRIP);
});

test("stale data takes one far trip, and none for those who come while it is replaced", async () => {
  const { site, ask } = siteWith(() => ({ fetches: 3, revalidate: 60, acceptsStale: true }));
  await ask(US_EAST);
  await site.world.run(120_000);
  const sydney = site.newIsolate(SYDNEY);
  await site.finish(site.visit(sydney, stranger(), 0));
  const visit = () => site.finish(site.visitForData(sydney, PAGE));
  expect([(await visit()) < 2 * FAR_TRIP, await visit()]).toEqual([true, 0]);
  await site.world.run(5000);
  expect(site.fetches).toBe(6);
});
