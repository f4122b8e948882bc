// A render that read stored data piece by piece would make a far trip for each. So its one trip brings all that it is
// likely to read. A piece that did not come with it is taken from the render's own region, or is made anew.
import type { Gathered } from "../ledger/messages.ts";
import { sleep } from "../platform/clock.ts";
import type { Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import { noteReads, rememberLists, sharedNameOfList, wishOf } from "./lists.ts";
import type { Outcome, Reader } from "./read-entry.ts";
import { findOrReplace } from "./replace.ts";
import { giveBack, isFresh, isKnownLatest, isServable, type Search } from "./search.ts";

/** Reads that begin within this time of the first travel beside it. */
const TOGETHER = 30;
/** Nothing says that a render has ended. Its reads are noted at each short pause, until there is a long one. */
const PAUSE = { short: 50, long: 1000 };

const readings = new WeakMap<Link, Reading>();

/** As `findOrReplace`, for one of the pieces of data that `reader` reads. */
export function findAmongOthers(search: Search, held: Entry | undefined, reader: Reader): Promise<Outcome> {
  if (held && isKnownLatest(search, held) && isServable(search, held)) return findOrReplace(search, held);
  let reading = readings.get(search.link);
  if (!reading) readings.set(search.link, (reading = new Reading(search, reader)));
  return reading.find(search, held);
}

/** One request's reads of data that its isolate lacks. */
class Reading {
  readonly #askedAt: number;
  /** Undefined if the trip failed. */
  readonly #gathering: Promise<Gathered | undefined>;
  readonly #lacked = new Set<string>();
  #togetherUntil = -Infinity;
  #isUnderWay = false;
  #pending = 0;

  constructor(first: Search, reader: Reader) {
    const { link } = first;
    this.#askedAt = link.leaseTrip?.askedAt ?? link.clock.now();
    this.#gathering = link.leaseTrip ? Promise.resolve(link.leaseTrip.gathered) : this.#gather(first, reader);
    if (link.leaseTrip) return;
    this.#togetherUntil = this.#askedAt + TOGETHER;
    const noting = this.#gathering.then(() => this.#noteAtPauses(first, reader));
    link.linger?.(noting);
  }

  async find(search: Search, held: Entry | undefined): Promise<Outcome> {
    const isTogether = search.link.clock.now() <= this.#togetherUntil;
    this.#lacked.add(search.wanted.key);
    this.#pending++;
    try {
      return await (isTogether ? findOrReplace({ ...search, farTrips: 1 }, held) : this.#findLater(search, held));
    } finally {
      this.#pending--;
      this.#togetherUntil = -Infinity;
    }
  }

  async #findLater(search: Search, held: Entry | undefined): Promise<Outcome> {
    const { shelf, link, wanted } = search;
    const near = this.#isUnderWay && (await Promise.race([peekInRegion(search), this.#gathering.then(() => {})]));
    if (near && (await search.proof) && isFresh(search, near)) return { kind: "hit", entry: near };

    const gathered = await this.#gathering;
    // Each piece gets bytes of its own, so that it keeps no others in memory.
    const latest = await shelf.open(link, wanted, gathered?.entries.get(wanted.key)?.bytes.slice());
    const entry = latest ?? shelf.memory.get(wanted.key) ?? held;
    if (entry && (await search.proof) && isFresh(search, entry)) return { kind: "hit", entry };
    if (latest) shelf.latestAt.set(latest, Math.max(this.#askedAt - gathered!.age, shelf.latestAt.get(latest) ?? 0));
    return findOrReplace({ ...search, farTrips: gathered && 0 }, entry);
  }

  async #gather(search: Search, reader: Reader): Promise<Gathered | undefined> {
    const { link, wanted } = search;
    const wish = wishOf(search, reader, wanted.key);
    if (wish.lists.length + wish.keys.length === 0) return { lists: new Map(), entries: new Map(), age: 0 };
    this.#isUnderWay = true;
    const name = await sharedNameOfList(search, reader, wish.lists[0] ?? wanted.key);
    const gathered = await link.gather?.(name, wish).catch((error) => void link.report("the leases", error));
    this.#isUnderWay = false;
    if (gathered) rememberLists(search, gathered);
    return gathered;
  }

  async #noteAtPauses(first: Search, reader: Reader): Promise<void> {
    const { link } = first;
    let [seen, noted] = [0, 0];
    for (let quiet = 0; quiet < PAUSE.long; quiet += PAUSE.short) {
      await sleep(link.clock, PAUSE.short);
      const count = link.dataRead?.size ?? 0;
      if (count !== seen || this.#pending > 0) [seen, quiet] = [count, 0];
      else if (count !== noted) await noteReads(first, reader, [...this.#lacked]).then(() => (noted = count));
    }
  }
}

async function peekInRegion(search: Search): Promise<Entry | undefined> {
  const { shelf, link, wanted } = search;
  const request = { key: await shelf.sharedName(wanted), rejected: [], haste: "peek" as const, isRegional: true };
  const answer = await link.acquire(request).catch(() => undefined);
  // An object of the first release cannot peek.
  if (answer?.kind === "granted") giveBack(search, answer);
  return answer?.kind === "entry" ? shelf.open(link, wanted, answer.bytes) : undefined;
}
