import { ROOT_ID } from "../../protocol/segments.ts";
import { LEASE_TIME } from "../ledger/leases.ts";
import { sleep, within } from "../platform/clock.ts";
import { type Entry, sealEntry } from "./entry.ts";
import type { Link } from "./link.ts";
import type { Found, Outcome, Rendered, Shortfall, Wanted } from "./read-entry.ts";
import type { Shelf } from "./shelf.ts";

const LEASE_DEADLINE = LEASE_TIME + 3000;
/** Work in the background may be cut off after this long, and then never settles. */
const FLIGHT_TIME = 30_000;
/** Invalidations can outrun renders, so waiting for others must end. */
const MAX_ROUNDS = 4;
const RETRY_AFTER = 2000;
const MAX_SHARED_SIZE = 25 * 1024 * 1024;
/** Nothing deletes the entries of a deployment that is gone, so they expire. */
const KV_SECONDS = { least: 3600, most: 30 * 86_400 };
/** KV takes one write a second for a key. */
const KV_RETRY_AFTER = 1500;

type Filled = { kind: "collapsed"; entry: Entry } | { kind: "rendered"; entry: Entry | undefined };

/** Gets an entry in place of one that cannot be served. */
export async function replace(
  shelf: Shelf,
  link: Link,
  wanted: Wanted,
  found: Found,
  reason: Shortfall,
): Promise<Outcome> {
  try {
    if (reason !== "no-ledger") return { ...(await joinOrFill(shelf, link, wanted, found)), reason };
    return { kind: "rendered", entry: (await render(shelf, link, wanted))?.entry, reason };
  } catch (error) {
    const entry = shelf.memory.get(wanted.key) ?? found.entry;
    if (entry && wanted.fallsBack) return { kind: "fallback", entry, reason };
    throw error;
  }
}

export function replaceInBackground(shelf: Shelf, link: Link, wanted: Wanted, found: Found): void {
  const stale = found.entry;
  if (flightOf(shelf, link, wanted) || (stale && link.clock.now() < (shelf.retryAt.get(stale) ?? 0))) return;
  const postpone = () => stale && shelf.retryAt.set(stale, link.clock.now() + RETRY_AFTER);
  link.waitUntil(lead(shelf, link, wanted, found).then(postpone, postpone));
}

function flightOf(shelf: Shelf, link: Link, { key }: Wanted) {
  const flight = shelf.flights.get(key);
  return flight && link.clock.now() - flight.startedAt < FLIGHT_TIME ? flight : undefined;
}

function isFresh(shelf: Shelf, link: Link, wanted: Wanted, entry: Entry | undefined): entry is Entry {
  return entry !== undefined && shelf.judge(entry, link.clock.now(), wanted.pathTags).state === "fresh";
}

async function joinOrFill(shelf: Shelf, link: Link, wanted: Wanted, found: Found): Promise<Filled> {
  const held = shelf.memory.get(wanted.key);
  if (isFresh(shelf, link, wanted, held)) return { kind: "collapsed", entry: held };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const flight = flightOf(shelf, link, wanted);
    if (!flight) return lead(shelf, link, wanted, found);
    const entry = await within(link.clock, LEASE_DEADLINE, flight.entry).catch(() => undefined);
    if (!entry) break;
    if (isFresh(shelf, link, wanted, entry)) return { kind: "collapsed", entry };
  }
  return renderAndShare(shelf, link, wanted, undefined);
}

/** Fills for the whole isolate. It goes on when the visitor leaves, because others may be waiting. */
function lead(shelf: Shelf, link: Link, wanted: Wanted, found: Found): Promise<Filled> {
  const filled = fill(shelf, link, wanted, found).finally(() => {
    if (shelf.flights.get(wanted.key) === flight) shelf.flights.delete(wanted.key);
  });
  const flight = { startedAt: link.clock.now(), entry: filled.then(({ entry }) => entry).catch(() => undefined) };
  shelf.flights.set(wanted.key, flight);
  link.waitUntil(flight.entry);
  return filled;
}

async function fill(shelf: Shelf, link: Link, wanted: Wanted, found: Found): Promise<Filled> {
  const stored = found.hasReadKv ? undefined : await shelf.loadFromKv(link, wanted.key);
  if (isFresh(shelf, link, wanted, stored)) return { kind: "collapsed", entry: stored };

  const key = await shelf.sharedName(wanted.key);
  const rejected = [found.entry, stored].flatMap((entry) => entry?.id ?? []);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const answer = await within(link.clock, LEASE_DEADLINE, link.acquire({ key, rejected })).catch(
      (error) => void link.report("the leases", error),
    );
    if (answer?.kind === "granted") return renderAndShare(shelf, link, wanted, answer.token);
    if (answer?.kind !== "entry") break;
    const entry = await shelf.open(wanted.key, answer.bytes);
    if (isFresh(shelf, link, wanted, entry)) return { kind: "collapsed", entry };
    rejected.push(answer.id);
  }
  return renderAndShare(shelf, link, wanted, undefined);
}

async function renderAndShare(shelf: Shelf, link: Link, wanted: Wanted, token: string | undefined): Promise<Filled> {
  let result: Awaited<ReturnType<typeof render>>;
  try {
    result = await render(shelf, link, wanted);
    if (result) shelf.keep(result.entry);
    return { kind: "rendered", entry: result?.entry };
  } finally {
    link.waitUntil(share(shelf, link, wanted.key, token, result));
  }
}

/** The epoch is taken first, so that an invalidation during the render defeats its entry. */
async function render(shelf: Shelf, link: Link, wanted: Wanted) {
  const { ledger, epoch } = shelf.replica.marks;
  const rendered = await wanted.render();
  if (!rendered) return undefined;
  const entry = await seal(shelf, wanted.key, rendered, { ledger, epoch, now: link.clock.now() });
  return { entry, isTransient: rendered.isTransient };
}

export function seal<Meta>(
  shelf: Shelf,
  key: string,
  rendered: Rendered<Meta>,
  at: { ledger: string; epoch: number; now: number; id?: string },
) {
  const envelope = shelf.envelope(rendered.rootBoundaryId ?? ROOT_ID, at.epoch);
  const oldestEpoch = Math.min(at.epoch, rendered.oldestEpoch ?? Infinity);
  return sealEntry(rendered, {
    key,
    id: at.id ?? crypto.randomUUID(),
    envelope,
    ledger: at.ledger,
    oldestEpoch,
    createdAt: at.now,
  });
}

async function share(
  shelf: Shelf,
  link: Link,
  key: string,
  token: string | undefined,
  result: Awaited<ReturnType<typeof render>>,
): Promise<void> {
  const name = await shelf.sharedName(key);
  const entry = result && result.entry.bytes.length <= MAX_SHARED_SIZE ? result.entry : undefined;
  if (result && !entry) link.report("KV", new Error(`The entry for ${key} is over 25 MiB, so it is not shared.`));
  const handoff = entry && { id: entry.id, bytes: entry.bytes };
  await Promise.all([
    token && link.release({ key: name, token, entry: handoff }).catch((error) => link.report("the leases", error)),
    entry && !result?.isTransient && writeToKv(link, name, entry),
  ]);
}

async function writeToKv(link: Link, name: string, { bytes, life }: Entry): Promise<void> {
  const seconds = Math.min(Math.max(Math.ceil(life.expire), KV_SECONDS.least), KV_SECONDS.most);
  await link
    .writeKv(name, bytes, seconds)
    .catch(() => sleep(link.clock, KV_RETRY_AFTER).then(() => link.writeKv(name, bytes, seconds)))
    .catch((error) => link.report("KV", error));
}
