import type { LeaseRequest } from "../ledger/messages.ts";
import { sleep, within } from "../platform/clock.ts";
import { BUILT_ID, type Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import type { Wanted } from "./read-entry.ts";
import type { Shelf } from "./shelf.ts";

/** KV answers within this time what it has read lately. After that, the leases are asked alongside. */
const KV_HEAD_START = 10;
const NEAR_DEADLINE = 500;
const NEAR_SECONDS = 86_400;
const MAX_RELAYED_AGE = 1000;
/** Invalidations can outrun renders, so asking others must end. */
export const MAX_ROUNDS = 4;

/** One request's search for one entry. */
export interface Search {
  shelf: Shelf;
  link: Link;
  wanted: Wanted;
  /** Whether the replica is current enough to judge by. */
  proof: true | Promise<boolean>;
  arrivedAt: number;
  /** What the isolate holds once the data that was read ahead has come. */
  copy?: Promise<Entry | undefined>;
  /** This request has spent its far trip on the key already. */
  isPeeked?: boolean;
}

export interface Lease {
  token: string;
  /** The last holder never finished. */
  isSlow?: boolean;
  relay?: string;
}

export interface Sighting {
  /** The latest that was found. */
  entry: Entry | undefined;
  /** It came from KV, the Cache API or a lease object in their place, so no request had to be waited for. */
  isFromCopy?: boolean;
  /** A lease object has just said that there is no later one. */
  isLatest?: boolean;
  /** The ids of all that were found and are not fresh. */
  rejected: string[];
  /** The caller must render or release it. */
  lease?: Lease;
}

export function isFresh({ shelf, link, wanted }: Search, entry: Entry | undefined): boolean {
  return entry !== undefined && shelf.judge(entry, link.clock.now(), wanted.pathTags).state === "fresh";
}

export function giveBack({ shelf, link, wanted }: Search, lease: Lease | undefined): void {
  if (!lease) return;
  const releasing = shelf.sharedName(wanted).then((key) => link.release({ key, token: lease.token }, lease.relay));
  link.waitUntil(releasing.catch((error) => link.report("the leases", error)));
}

/** Leaves a page for the other isolates of this location. */
export function keepNear({ link, wanted }: Search, name: string, { bytes, life }: Entry): void {
  const seconds = Math.ceil(Math.min(life.revalidate, NEAR_SECONDS));
  if (!wanted.isData) link.waitUntil(link.writeNear(name, bytes, seconds).catch(() => {}));
}

/** Looks for a later entry than `held`, in this location, in KV and at the leases. It waits for nobody's render. */
export async function look(search: Search, held: Entry | undefined, haste: LeaseRequest["haste"]): Promise<Sighting> {
  const { shelf, link, wanted } = search;
  const { clock } = link;
  const key = await shelf.sharedName(wanted);
  const maxAge = Math.min(link.bound / 4, MAX_RELAYED_AGE);
  const sighting: Sighting = { entry: held, rejected: held ? [held.id] : [] };
  async function ask(ifNew?: true) {
    const alongside = ifNew && !wanted.isData ? await listsOf(search) : undefined;
    const askedAt = clock.now();
    const [takesAged, isRegional] = [haste === "try", ifNew && wanted.isData];
    const request = { key, rejected: [...sighting.rejected], haste, takesAged, maxAge, ifNew, isRegional, alongside };
    const answer = await link.acquire(request).catch((error) => void link.report("the leases", error));
    return answer && { ...answer, askedAt };
  }
  const dropLease = (answer: Awaited<ReturnType<typeof ask>>) =>
    giveBack(search, answer?.kind === "granted" ? answer : undefined);

  const nearBytes = wanted.isData
    ? undefined
    : await within(clock, NEAR_DEADLINE, link.readNear(key)).catch(() => undefined);
  const near = await shelf.open(link, wanted, nearBytes);
  if (near && near.id !== held?.id) {
    sighting.entry = held = shelf.later(held, near);
    if (!(await search.proof) || isFresh(search, held)) return { ...sighting, isFromCopy: true };
    sighting.rejected.push(near.id);
  }

  let asking: ReturnType<typeof ask> | undefined;
  // KV lags, so it seldom has anything later than what a request has rendered.
  const mayBeInKv = !wanted.isBrief && (!held || held.id === BUILT_ID);
  // A lease object has the same page for less money, and some are nearer.
  const isLeaseFirst = mayBeInKv && !wanted.isData && (link.tripFor?.(key) ?? Infinity) < shelf.kvTrip;
  if (mayBeInKv && !isLeaseFirst) {
    const reading = shelf.loadFromKv(link, wanted);
    const isQuick = !wanted.isData && (await Promise.race([reading.then(() => true), sleep(clock, KV_HEAD_START)]));
    if (!isQuick) asking = ask(held ? undefined : true);
    const answered = wanted.isData && asking?.then((answer) => (answer ? undefined : reading));
    const stored = await (answered ? Promise.race([reading, answered]) : reading);
    if (stored) sighting.entry = shelf.later(held, stored);
    if (!(await search.proof) || isFresh(search, stored)) {
      if (asking) link.waitUntil(asking.then(dropLease));
      if (stored) keepNear(search, key, stored);
      return { ...sighting, isFromCopy: true };
    }
    if (stored) sighting.rejected.push(stored.id);
  }
  if (!(await search.proof)) return sighting;

  if (wanted.isData && !held) asking ??= ask(true);
  let isUnreadable = false;
  for (let round = 0; round < MAX_ROUNDS; round++, asking = undefined) {
    const answer = await (asking ?? ask());
    if (!answer || answer.kind === "unshared") break;
    if (answer.kind === "known") continue;
    // An object of the first release says no age, and only the lease that it grants is sure to be current.
    const age = answer.age ?? (answer.kind === "granted" && !answer.relay ? 0 : Infinity);
    const handoff = answer.kind === "entry" ? answer : answer.kind === "granted" ? answer.aged : undefined;
    const entry = handoff && (await shelf.open(link, wanted, handoff.bytes));
    if (handoff) sighting.rejected.push(handoff.id);
    if (entry) sighting.entry = shelf.later(sighting.entry, entry);
    else if (handoff) isUnreadable = true;
    if (answer.kind === "entry") {
      if (entry && isFresh(search, entry)) keepNear(search, key, entry);
      if (isFresh(search, sighting.entry)) break;
      // A caller who cannot serve it needs the lease.
      if (!entry || age > maxAge || (haste === "try" && !isServable(search, sighting.entry))) continue;
    } else if (answer.kind === "granted") {
      if (haste === "peek") dropLease(answer);
      else sighting.lease = answer;
    }
    sighting.isLatest = !isUnreadable && age <= maxAge;
    if (sighting.isLatest && sighting.entry) shelf.latestAt.set(sighting.entry, answer.askedAt - age);
    break;
  }
  // The lease object may have failed, or had to give the bytes up.
  if (isLeaseFirst && !sighting.isLatest && !isFresh(search, sighting.entry)) {
    const stored = await shelf.loadFromKv(link, wanted);
    if (stored) sighting.entry = shelf.later(sighting.entry, stored);
  }
  return { ...sighting, isFromCopy: isLeaseFirst };
}

/** The shared names of the lists that the page's render would have to fetch. */
function listsOf({ shelf, wanted }: Search): Promise<string[]> {
  const { names = [], isLasting } = wanted.reader?.() ?? {};
  const lacking = names.filter((key) => !shelf.memory.get(key));
  return Promise.all(lacking.map((key) => shelf.sharedName({ key, isLasting: isLasting!(key) })));
}

/** Whether it may be served while it is replaced, given that there is no later one. */
export function isServable({ shelf, link, wanted }: Search, entry: Entry | undefined): boolean {
  return (
    wanted.acceptsStale &&
    entry !== undefined &&
    shelf.judge(entry, link.clock.now(), wanted.pathTags).state === "stale"
  );
}
