import { type Clock, within } from "../platform/clock.ts";
import { Memory } from "../platform/memory.ts";
import { LASTING_SCOPE, mayHold, scopeOf } from "./key-filter.ts";
import type { Handoff, LeaseAnswer, LeaseRequest, Release } from "./messages.ts";
import { LEASE_TIME, Turns } from "./turns.ts";

const HANDOFF_BYTES = 16 * 1024 * 1024;
const MAX_LOOKS = 10_000;
const MAX_FILTERS = 8;
/** Data that another region first stored within this time may be fetched here once more. */
const FILTER_LIFE = 2000;
const FAR_DEADLINE = 2500;

export interface LeaseRelayLink {
  clock: Clock;
  acquire(request: LeaseRequest): Promise<LeaseAnswer>;
  readFilter(scope: string): Promise<Uint8Array>;
}

interface Filter {
  /** The last that arrived. What was stored through this relay meanwhile is among its handoffs. */
  bits?: Uint8Array;
  askedAt: number;
  /** Resolves to whether the ledger answered. */
  reading: Promise<boolean>;
}

const hastyLine = (key: string) => `${key} in haste`;

/** Stands between a region's isolates and the lease objects, and asks those once for all of them. */
export class LeaseRelay {
  readonly #link: LeaseRelayLink;
  readonly #turns: Turns;
  readonly #handoffs = new Memory<Handoff & { askedAt: number }>(HANDOFF_BYTES);
  /** What a lease object last said was the latest entry of a key. */
  readonly #looks = new Memory<{ latest: string | undefined; askedAt: number }>(MAX_LOOKS);
  readonly #filters = new Memory<Filter>(MAX_FILTERS);
  readonly #asking = new Map<string, Promise<LeaseAnswer>>();

  constructor(link: LeaseRelayLink) {
    this.#link = link;
    this.#turns = new Turns(link.clock);
  }

  async acquire(request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, rejected, haste, maxAge = 0 } = request;
    const arrivedAt = this.#link.clock.now();
    const isNew = request.ifNew && !this.#handoffs.get(key) ? await this.#isNew(request) : undefined;
    if (isNew === false && !request.isRegional) return { kind: "known", filter: this.#filters.get(scopeOf(key))?.bits };

    for (;;) {
      const held = this.#handoffs.get(key);
      if (held && !rejected.includes(held.id)) {
        return { kind: "entry", id: held.id, bytes: held.bytes, age: Math.max(0, arrivedAt - held.askedAt) };
      }
      const ended = this.#turns.endOf(key);
      if (ended) {
        if (await ended) continue;
        return { kind: "unshared" };
      }
      if (request.isRegional && (isNew || !request.ifNew))
        return haste === "peek"
          ? { kind: "none" }
          : { kind: "granted", token: this.#turns.grant(key), isRegional: true };

      const look = haste && this.#looks.get(key);
      if (look && arrivedAt - look.askedAt < maxAge && (look.latest === undefined || rejected.includes(look.latest))) {
        return { kind: "none", latest: look.latest, age: Math.max(0, arrivedAt - look.askedAt) };
      }
      const line = haste ? hastyLine(key) : key;
      const asking = this.#asking.get(line);
      if (!asking || (haste && maxAge === 0)) return this.#ask(line, request);
      if ((await asking).kind === "unshared") return { kind: "unshared" };
    }
  }

  /** Ends a lease that this relay granted. */
  release({ key, token, entry }: Release): void {
    // Only a lease object can say that an entry is the latest.
    if (entry) this.#handoffs.set(key, { ...entry, askedAt: 0 }, entry.bytes.length);
    this.#turns.end(key, token, entry !== undefined);
  }

  /** Only a regional lease rests on the answer, so only that waits for a current filter. */
  async #isNew({ key, isRegional, alongside = [] }: LeaseRequest): Promise<boolean> {
    const scope = scopeOf(key);
    const known = this.#filters.get(scope)?.bits;
    if (known && mayHold(known, key)) return false;
    const filter = this.#filterOf(scope);
    if (isRegional) {
      // If the key turns out to be known, its entry must not take a second trip.
      if (!filter.bits) this.#fetchAhead(key);
      return (await filter.reading) && !mayHold(filter.bits!, key);
    }
    // The page is about to be rendered, and will then ask for its data.
    this.#filterOf(LASTING_SCOPE);
    for (const name of alongside) {
      const { bits } = this.#filterOf(scopeOf(name));
      if (!bits || mayHold(bits, name)) this.#fetchAhead(name);
    }
    return true;
  }

  #fetchAhead(key: string): void {
    if (this.#handoffs.get(key) || this.#asking.has(hastyLine(key))) return;
    this.#ask(hastyLine(key), { key, rejected: [], haste: "peek" }).catch(() => {});
  }

  #filterOf(scope: string): Filter {
    const { clock } = this.#link;
    const old = this.#filters.get(scope);
    if (old && clock.now() - old.askedAt < FILTER_LIFE) return old;
    const reading = within(clock, FAR_DEADLINE, this.#link.readFilter(scope)).then(
      (bits) => Boolean((filter.bits = bits)),
      () => false,
    );
    const filter: Filter = { bits: old?.bits, askedAt: clock.now(), reading };
    this.#filters.set(scope, filter, 1);
    return filter;
  }

  #ask(line: string, request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, haste } = request;
    const { clock } = this.#link;
    const askedAt = clock.now();
    const asking = within(clock, haste ? FAR_DEADLINE : 2 * LEASE_TIME, this.#link.acquire(request))
      .then((answer) => {
        const entry = answer.kind === "entry" ? answer : answer.kind === "granted" && answer.aged;
        if (entry) this.#handoffs.set(key, { ...entry, askedAt }, entry.bytes.length + 200);
        const latest = answer.kind === "entry" ? answer.id : answer.latest;
        if (answer.age !== undefined) this.#looks.set(key, { latest, askedAt }, 1);
        return answer;
      })
      .finally(() => this.#asking.get(line) === asking && this.#asking.delete(line));
    this.#asking.set(line, asking);
    return asking;
  }
}
