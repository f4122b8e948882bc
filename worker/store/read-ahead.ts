// A render that reads stored data piece by piece would make a far trip for each piece. So it leaves a list of what it
// read, with copies, and the next render fetches that beside its first piece. A copy is judged like any other entry.
import { ENDLESS } from "../../protocol/cache/life.ts";
import { sleep } from "../platform/clock.ts";
import { BUILT_ID, type Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import { isFresh, type Search } from "./look.ts";
import { type Outcome, type Reader, WORTH_KV } from "./read-entry.ts";
import { findOrReplace, peek } from "./replace.ts";
import { seal, share } from "./share.ts";

const MAX_LISTED = 100;
/** Many lists hold the same data, so large pieces are only named. */
const MAX_COPIED_BYTES = 64 * 1024;
/** A list that differs for every visitor must not cost a write for each. */
const REWRITE_AFTER = 600_000;
/** A render that has read nothing new for so long is taken to have ended. */
const PAUSE = 1000;

/** The id of each key's copy, or "" for none. The list's parts are those copies. */
type Listing = [key: string, id: string][];

const readings = new WeakMap<Link, Reading>();

/** As `findOrReplace`, for one of the pieces of data that `reader` reads. */
export function findAmongOthers(search: Search, held: Entry | undefined, reader: Reader): Promise<Outcome> {
  let reading = readings.get(search.link);
  if (!reading) readings.set(search.link, (reading = new Reading(search, reader)));
  return reading.find(search, held);
}

/** One request's reads of data that its isolate lacks. */
class Reading {
  readonly #first: Search;
  readonly #reader: Reader;
  readonly #asked = new Set<string>();
  readonly #peeked = new Set<string>();
  /** In the order of the reader's names. It settles once the copies of the best are on the shelf. */
  readonly #lists: Promise<(Entry<Listing> | undefined)[]>;
  #pending = 0;
  #hasWaited = false;
  #isNoting = false;

  constructor(first: Search, reader: Reader) {
    this.#first = first;
    this.#reader = reader;
    this.#lists = this.#fetchLists();
    first.link.waitUntil(this.#lists);
  }

  async find(search: Search, held: Entry | undefined): Promise<Outcome> {
    const { shelf, link, wanted } = search;
    // Reads that all begin at once share one trip as it is.
    if (this.#hasWaited && !this.#isNoting) link.waitUntil(this.#noteWhenDone());
    this.#asked.add(wanted.key);
    this.#pending++;
    try {
      const copy = this.#lists.then(() => shelf.memory.get(wanted.key));
      return await findOrReplace({ ...search, copy, isPeeked: this.#peeked.has(wanted.key) }, held);
    } finally {
      this.#pending--;
      this.#hasWaited = true;
    }
  }

  #searchFor(key: string, isBrief?: boolean): Search {
    const { pathTags } = this.#first.wanted;
    const named = { key, isLasting: this.#reader.isLasting(key), isData: true, isBrief, pathTags };
    return { ...this.#first, wanted: { ...named, acceptsStale: false, render: async () => undefined } };
  }

  async #fetchLists() {
    const { shelf } = this.#first;
    const lists = (await Promise.all(
      this.#reader.names.map(async (name) => shelf.memory.get(name) ?? peek(this.#searchFor(name, true), undefined)),
    )) as (Entry<Listing> | undefined)[];
    const best = lists.find(Boolean);
    if (best && (await this.#first.proof)) await Promise.all(best.meta.map((_, index) => this.#take(best, index)));
    return lists;
  }

  /** Shelves a piece's copy. If that will not do, it asks for the latest before the render does. */
  async #take({ meta, parts, envelope }: Entry<Listing>, index: number): Promise<void> {
    const [key] = meta[index]!;
    const search = this.#searchFor(key);
    const { shelf, link, wanted } = search;
    if (!wanted.isLasting && envelope.deploymentVersion !== shelf.deployment.version) return;
    if (!isFresh(search, shelf.memory.get(key))) await shelf.open(link, wanted, parts[index]?.slice());
    const held = shelf.memory.get(key);
    if (isFresh(search, held) || this.#asked.has(key)) return;
    this.#peeked.add(key);
    link.waitUntil(peek(search, held));
  }

  async #noteWhenDone(): Promise<void> {
    this.#isNoting = true;
    const { shelf, link } = this.#first;
    for (let count; count !== link.dataRead?.size || this.#pending > 0;) {
      count = link.dataRead?.size;
      await sleep(link.clock, PAUSE);
    }
    const content = listOf([...(link.dataRead ?? [])]);
    if (content.meta.length < 2) return;
    const lists = await this.#lists;
    const { ledger, epoch } = shelf.replica.marks;
    const now = link.clock.now();
    const isDue = (old: Entry<Listing> | undefined) =>
      !old || (now - old.createdAt > REWRITE_AFTER && String(old.meta) !== String(content.meta));
    // A less exact list matters only where no better one was found.
    const names = this.#reader.names.filter((_, index) => isDue(lists[index]) && !lists.slice(0, index).some(Boolean));
    await Promise.all(
      names.map(async (name) => {
        const entry = shelf.keep(await seal(shelf, name, content, { ledger, epoch, now }));
        await share(this.#searchFor(name, true), undefined, { entry }, true);
      }),
    );
  }
}

function listOf(read: Entry[]) {
  const latest = new Map(read.filter(({ id }) => id !== BUILT_ID).map((entry) => [entry.key, entry]));
  const meta: Listing = [];
  let room = MAX_COPIED_BYTES;
  const parts = [...latest.keys()]
    .slice(0, MAX_LISTED)
    .sort()
    .map((key) => {
      const { id, bytes, life } = latest.get(key)!;
      const isCopied = life.revalidate > WORTH_KV.first && bytes.length <= room;
      if (isCopied) room -= bytes.length;
      meta.push([key, isCopied ? id : ""]);
      return isCopied ? bytes : new Uint8Array();
    });
  return { meta, parts, tags: [], life: ENDLESS };
}
