import type { LeaseAnswer, LeaseRequest } from "../ledger/messages.ts";
import { within } from "../platform/clock.ts";
import { BUILT_ID, type Entry } from "./entry.ts";
import { rememberLists, wishOf } from "./lists.ts";
import { giveBack, isFresh, isServable, keepNear, type Lease, mustStayNear, type Search } from "./search.ts";
import { HOT_KV_TRIP } from "./shelf.ts";

/** An answer that takes longer than this has come from another region. */
const NEAR_TRIP = 50;
const NEAR_DEADLINE = 500;
const MAX_RELAYED_AGE = 1000;
/** Invalidations can outrun renders, so asking others must end. */
export const MAX_ROUNDS = 4;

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

/** Asks the leases. The lease on a page that somebody waits for comes with the data for its render. */
export async function askLeases(
  search: Search,
  request: LeaseRequest,
  isAwaited: boolean,
): Promise<(LeaseAnswer & { relay?: string; askedAt: number }) | undefined> {
  const { link, wanted } = search;
  const askedAt = link.clock.now();
  const wish = isAwaited && !wanted.isData && wanted.reader ? wishOf(search, wanted.reader()) : undefined;
  const answer = await link
    .acquire({ ...request, wish, isRegional: mustStayNear(search) })
    .catch((error) => void link.report("the leases", error));
  // An answer with an age is one that the relay had at hand.
  if (search.farTrips && !answer?.age) search.farTrips--;
  if (answer?.kind === "granted" && answer.gathered) {
    link.leaseTrip = { gathered: answer.gathered, askedAt };
    rememberLists(search, answer.gathered);
  }
  return answer && { ...answer, askedAt };
}

/** Looks for a later entry than `held`, in this location, in KV and at the leases. It waits for nobody's render. */
export async function look(search: Search, held: Entry | undefined, haste: LeaseRequest["haste"]): Promise<Sighting> {
  const { shelf, link, wanted, proof } = search;
  const { clock } = link;
  const key = await shelf.sharedName(wanted);
  const maxAge = Math.min(link.bound / 4, MAX_RELAYED_AGE);
  const sighting: Sighting = { entry: held, rejected: held ? [held.id] : [] };
  async function ask() {
    // Proof from afar travels beside this call, not ahead of it.
    const isProven = proof === true || (await within(clock, NEAR_TRIP, proof).catch(() => undefined));
    if (isProven === false) return undefined;
    const [takesAged, epoch] = [haste === "try", isProven && shelf.replica.marks.epoch];
    const variables = takesAged && !wanted.ignoresVariables ? shelf.variables?.all : undefined;
    const request = { key, rejected: [...sighting.rejected], haste, takesAged, epoch, variables, maxAge };
    return askLeases(search, request, takesAged && !(isProven && isServable(search, sighting.entry)));
  }
  const dropLease = (answer: Awaited<ReturnType<typeof ask>>) =>
    giveBack(search, answer?.kind === "granted" ? answer : undefined);
  /** Says whether the copy ends the search. */
  async function takeCopy(copy: Entry | undefined): Promise<boolean> {
    if (copy && !sighting.rejected.includes(copy.id)) {
      sighting.entry = shelf.later(sighting.entry, copy);
      sighting.rejected.push(copy.id);
    }
    return !(await proof) || isFresh(search, sighting.entry);
  }

  const nearBytes = wanted.isData ? undefined : await within(clock, NEAR_DEADLINE, link.readNear(key)).catch(() => {});
  const near = nearBytes && (await shelf.open(link, wanted, nearBytes));
  if (near && (await takeCopy(near))) return { ...sighting, isFromCopy: true };

  // KV lags, so it seldom has anything later than what a request has rendered.
  const mayBeInKv = !wanted.isBrief && (!sighting.entry || sighting.entry.id === BUILT_ID) && !mustStayNear(search);
  const headStart = mayBeInKv ? headStartOfKv(search) : undefined;
  const reading = headStart === undefined ? undefined : shelf.loadFromKv(link, wanted);
  const hasRead = reading?.then(() => true);
  // How long it takes is worth knowing, also if the answer is not.
  if (hasRead) link.waitUntil(hasRead);
  const isQuick = headStart && (await within(clock, headStart, hasRead!).catch(() => false));
  let asking = isQuick ? undefined : ask();
  const isKvFirst = hasRead && (!asking || (await Promise.race([hasRead, asking.then((answer) => !answer)])));
  if (isKvFirst && (await takeCopy(await reading))) {
    if (asking) link.waitUntil(asking.then(dropLease));
    if (isFresh(search, sighting.entry)) keepNear(search, key, sighting.entry!);
    return { ...sighting, isFromCopy: true };
  }
  if (!(await proof)) {
    if (asking) link.waitUntil(asking.then(dropLease));
    if (reading) await takeCopy(await reading);
    return sighting;
  }

  let [isUnreadable, isExpired, latestAt] = [false, false, 0];
  for (let round = 0; round < MAX_ROUNDS; round++, asking = undefined) {
    const answer = await (asking ?? ask());
    if (!answer || answer.kind === "unshared") break;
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
      isExpired = answer.isExpired === true;
    }
    [sighting.isLatest, latestAt] = [!isUnreadable && age <= maxAge, answer.askedAt - age];
    break;
  }
  // The lease object may have failed, or had to give the bytes up.
  const mayHaveMore = (!sighting.isLatest && !isExpired) || (reading && !wanted.isData);
  if (mayBeInKv && !isKvFirst && mayHaveMore && !isFresh(search, sighting.entry)) {
    await takeCopy(await (reading ?? shelf.loadFromKv(link, wanted)));
  }
  if (sighting.isLatest && sighting.entry) shelf.latestAt.set(sighting.entry, latestAt);
  return { ...sighting, isFromCopy: mayBeInKv && !isKvFirst };
}

/**
 * For how long KV is asked alone, or undefined if it is not asked at all. Its miss must not come ahead of a second far
 * trip, and a lease object has the same page for less money.
 */
function headStartOfKv({ shelf: { kvTrip }, link, wanted }: Search): number | undefined {
  if (wanted.isData) return 0;
  if (kvTrip === undefined) return HOT_KV_TRIP;
  const leaseTrip = link.acquireTime?.() ?? Infinity;
  if (kvTrip <= NEAR_TRIP) return leaseTrip < kvTrip ? undefined : NEAR_TRIP;
  return leaseTrip < kvTrip + NEAR_TRIP ? undefined : HOT_KV_TRIP;
}
