import { LEASE_DEADLINE } from "../ledger/ways.ts";
import { within } from "../platform/clock.ts";
import type { Entry } from "./entry.ts";
import { noteReads } from "./lists.ts";
import { askLeases, look, MAX_ROUNDS, type Sighting } from "./look.ts";
import type { Outcome, Shortfall } from "./read-entry.ts";
import {
  giveBack,
  isFresh,
  isKnownLatest,
  isServable,
  keepNear,
  type Lease,
  mustStayNear,
  type Search,
} from "./search.ts";
import { type Made, seal, share } from "./share.ts";
import { Shelf } from "./shelf.ts";

/** Work in the background may be cut off after this long, and then never settles. */
const FLIGHT_TIME = 30_000;
const LOOK_TIME = 10_000;
const RETRY_AFTER = 2000;

type Filled = { kind: "collapsed"; entry: Entry } | { kind: "rendered"; entry: Entry | undefined };
type Pending = Shelf["flights"];

/** Gets an entry in place of `held`, which is missing or not fresh. */
export async function findOrReplace(search: Search, held: Entry | undefined): Promise<Outcome> {
  const { shelf, link, wanted } = search;
  const reasonOf = (entry: Entry | undefined) =>
    (entry ? shelf.judge(entry, link.clock.now(), wanted.pathTags).reason : "missing") as Shortfall;
  const sighting = await sight(search, held);
  const { entry, lease } = sighting;
  if (!(await search.proof)) return renderUnproven(search, entry);
  if (entry && isFresh(search, entry)) {
    giveBack(search, lease);
    return sighting.isFromCopy || entry === held
      ? { kind: "hit", entry }
      : { kind: "collapsed", entry, reason: reasonOf(held) };
  }

  const reason = reasonOf(entry);
  const isStale = sighting.isLatest && isServable(search, entry);
  if (isStale || (!entry && wanted.ifMissing)) {
    const outcome: Outcome = entry ? { kind: "stale", entry, reason } : { kind: "deferred", entry, reason };
    if (!entry && wanted.ifMissing === "skip") return outcome;
    if (!lease?.isSlow) return (replaceInBackground(search, sighting), outcome);
    // The background would be cut off again. If nothing else can render it, this visitor has to wait.
    if (await wanted.renderElsewhere?.()) return (giveBack(search, lease), putOff(search, entry), outcome);
  }
  try {
    return { ...(await joinOrFill(search, sighting)), reason };
  } catch (error) {
    if (entry && wanted.fallsBack === "always") return { kind: "fallback", entry, reason };
    throw error;
  }
}

/** What is known of the key's latest entry, from a look that is recent enough for this request. */
async function sight(search: Search, held: Entry | undefined): Promise<Sighting> {
  const { shelf, link, wanted } = search;
  let entry = held;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const rejected = entry ? [entry.id] : [];
    if (entry && isKnownLatest(search, entry)) return { entry, rejected, isLatest: true };
    const other = pendingIn(shelf.looks, search, LOOK_TIME);
    if (!other || mustStayNear(search)) break;
    const found = await within(link.clock, LOOK_TIME, other.entry).catch(() => undefined);
    entry = found ? shelf.later(entry, found) : entry;
    if (!(await search.proof) || !isServable(search, entry))
      return { entry, rejected: entry ? [entry.id] : [], isFromCopy: !held };
  }
  const isIdle = !pendingIn(shelf.flights, search, FLIGHT_TIME) && !isPutOff(search, entry);
  const wantsLease = entry ? isIdle || !isServable(search, entry) : wanted.ifMissing !== "skip";
  return track(shelf.looks, search, look(search, entry, wantsLease ? "try" : "peek"));
}

function pendingIn(pending: Pending, { link, wanted }: Search, milliseconds: number) {
  const found = pending.get(wanted.key);
  return found && link.clock.now() - found.startedAt < milliseconds ? found : undefined;
}

/** Lets other requests of the isolate wait for `work`. It goes on when this visitor leaves. */
function track<Result extends { entry: Entry | undefined }>(
  pending: Pending,
  { link, wanted }: Search,
  work: Promise<Result>,
): Promise<Result> {
  const done = work.finally(() => pending.get(wanted.key) === own && pending.delete(wanted.key));
  const own: NonNullable<ReturnType<Pending["get"]>> = {
    startedAt: link.clock.now(),
    entry: done.then(({ entry }) => entry).catch(() => undefined),
  };
  pending.set(wanted.key, own);
  link.waitUntil(own.entry);
  return done;
}

const isPutOff = ({ shelf, link }: Search, stale: Entry | undefined) =>
  stale !== undefined && link.clock.now() < (shelf.retryAt.get(stale) ?? 0);

function putOff({ shelf, link }: Search, stale: Entry | undefined): void {
  if (stale) shelf.retryAt.set(stale, link.clock.now() + RETRY_AFTER);
}

async function renderUnproven(search: Search, old: Entry | undefined): Promise<Outcome> {
  const { shelf, link, wanted } = search;
  try {
    return { kind: "rendered", entry: (await render(search))?.entry, reason: "no-ledger" };
  } catch (error) {
    const mayServe =
      wanted.fallsBack === "always" ||
      (old && wanted.fallsBack && shelf.judge(old, link.clock.now()).state !== "expired");
    if (old && mayServe) return { kind: "fallback", entry: old, reason: "no-ledger" };
    throw error;
  }
}

function replaceInBackground(search: Search, sighting: Sighting): void {
  const { shelf, link } = search;
  if (!sighting.lease && (pendingIn(shelf.flights, search, FLIGHT_TIME) || isPutOff(search, sighting.entry))) return;
  const later = () => putOff(search, sighting.entry);
  link.waitUntil(
    track(shelf.flights, search, fill({ ...search, farTrips: undefined }, sighting, true)).then(later, later),
  );
}

async function joinOrFill(search: Search, sighting: Sighting): Promise<Filled> {
  const { shelf, link, wanted } = search;
  const held = shelf.memory.get(wanted.key);
  if (held && isFresh(search, held)) return (giveBack(search, sighting.lease), { kind: "collapsed", entry: held });
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const flight = sighting.lease ? undefined : pendingIn(shelf.flights, search, FLIGHT_TIME);
    if (!flight) return track(shelf.flights, search, fill(search, sighting, false));
    const entry = await within(link.clock, LEASE_DEADLINE, flight.entry).catch(() => undefined);
    if (!entry) break;
    if (isFresh(search, entry)) return { kind: "collapsed", entry };
  }
  return renderAndShare(search, sighting, undefined);
}

/** Takes the lease, unless another's render turns up first. */
async function fill(search: Search, sighting: Sighting, isInBackground: boolean): Promise<Filled> {
  const { shelf, link, wanted } = search;
  const key = await shelf.sharedName(wanted);
  const rejected = [...sighting.rejected];
  let { lease } = sighting;
  for (let round = 0; !lease && round < MAX_ROUNDS; round++) {
    const answer = await askLeases(search, { key, rejected }, !isInBackground);
    if (answer?.kind === "granted") lease = answer;
    if (answer?.kind !== "entry") break;
    const entry = await shelf.open(link, wanted, answer.bytes);
    if (entry && isFresh(search, entry)) return (keepNear(search, key, entry), { kind: "collapsed", entry });
    rejected.push(answer.id);
  }
  if (isInBackground && lease?.isSlow) {
    giveBack(search, lease);
    await wanted.renderElsewhere?.();
    return { kind: "rendered", entry: undefined };
  }
  return renderAndShare(search, sighting, lease);
}

async function renderAndShare(search: Search, { entry: old }: Sighting, lease: Lease | undefined): Promise<Filled> {
  let made: Made | undefined;
  try {
    made = await render(search);
    if (made) search.shelf.keep(made.entry);
    return { kind: "rendered", entry: made?.entry };
  } finally {
    const { link, wanted } = search;
    link.waitUntil(share(search, lease, made, old === undefined));
    if (made && !made.isTransient && !wanted.isData && wanted.reader)
      link.waitUntil(noteReads(search, wanted.reader()));
  }
}

/** The epoch is taken first, so that an invalidation during the render defeats its entry. */
async function render({ shelf, link, wanted }: Search): Promise<Made | undefined> {
  const { ledger, epoch } = shelf.replica.marks;
  const { variables } = shelf;
  const rendered = await wanted.render();
  if (!rendered) return undefined;
  const at = { ledger, epoch, now: link.clock.now(), variables: wanted.ignoresVariables ? undefined : variables };
  return { entry: await seal(shelf, wanted.key, rendered, at), isTransient: rendered.isTransient };
}
