import { type Clock, sleep, within } from "../platform/clock.ts";
import { Marks } from "./marks.ts";
import type { Changes, Cursor, Deployment, Read } from "./messages.ts";

/** One request's way to the ledger. */
export interface LedgerLink {
  clock: Clock;
  waitUntil(work: Promise<unknown>): void;
  readLedger(read: Read): Promise<Changes>;
  report(part: string, error: unknown): void;
}

export interface Demand {
  /** How many milliseconds old the replica may be. */
  maxAge: number;
  /** An epoch that the visitor says they have seen. */
  atLeast?: number;
  /** The least time between two reads that accept no age at all. */
  gap: number;
}

const READ_DEADLINE = 3000;
const PAUSE_AFTER_FAILURE = 1000;
const MAX_RELAYED_AGE = 500;
const MAX_WAITS = 6;

/** Follows the ledger for one isolate or relay, with one read at a time. */
export class Replica {
  readonly marks = new Marks();
  /** Every invalidation from before this time is in `marks`. */
  asOf = -Infinity;
  /** When the last attempt to refresh began. */
  askedAt = -Infinity;
  isBusy = false;
  /** How many answers in a row have said that the ledger is not busy. */
  calmAnswers = 0;
  readonly #deployment: Deployment;
  #flight: { startedAt: number; done: Promise<void> } | undefined;
  #failedAt = -Infinity;
  #exactAt = -Infinity;
  // The clock stands still between I/O, so "began after I arrived" is decided by counting.
  #readsBegun = 0;
  #lastExactRead = 0;

  constructor(deployment: Deployment) {
    this.#deployment = deployment;
  }

  get cursor(): Cursor {
    return { deployment: this.#deployment, ledger: this.marks.ledger, epoch: this.marks.epoch };
  }

  /** Takes in the answer to a call that began at `startedAt`. */
  accept(changes: Changes, startedAt: number): void {
    this.marks.apply(changes);
    this.asOf = Math.max(this.asOf, startedAt - changes.age);
    this.hearOfLoad(changes.isBusy);
  }

  hearOfLoad(isBusy: boolean): void {
    this.isBusy = isBusy;
    this.calmAnswers = isBusy ? 0 : this.calmAnswers + 1;
  }

  meets({ maxAge, atLeast = 0 }: Demand, now: number): boolean {
    return maxAge > 0 && now - this.asOf < maxAge && this.marks.epoch >= atLeast;
  }

  /** Brings the replica up to the demand. False if the ledger cannot be reached. */
  async prove(link: LedgerLink, demand: Demand): Promise<boolean> {
    const { clock } = link;
    const arrivedAt = clock.now();
    const begunBefore = this.#readsBegun;
    for (let waits = 0; !this.meets(demand, arrivedAt) && this.#lastExactRead <= begunBefore; waits++) {
      const now = clock.now();
      if (waits === MAX_WAITS || now - this.#failedAt < PAUSE_AFTER_FAILURE) return false;
      const isExact = demand.maxAge === 0 || this.marks.epoch < (demand.atLeast ?? 0);
      const pause = isExact && !this.#isReading(now) ? this.#exactAt + demand.gap - now : 0;
      const step = pause > 0 ? sleep(clock, pause) : this.refresh(link, isExact ? 0 : demand.maxAge / 2);
      await within(clock, READ_DEADLINE + demand.gap, step).catch(() => {});
    }
    return true;
  }

  /** Starts a read unless one is under way. Never rejects. */
  refresh(link: LedgerLink, maxAge = MAX_RELAYED_AGE): Promise<void> {
    const startedAt = link.clock.now();
    if (this.#flight && this.#isReading(startedAt)) return this.#flight.done;
    this.askedAt = startedAt;
    const done = this.#read(link, Math.min(maxAge, MAX_RELAYED_AGE), startedAt).finally(() => {
      if (this.#flight?.done === done) this.#flight = undefined;
    });
    this.#flight = { startedAt, done };
    link.waitUntil(done);
    return done;
  }

  #isReading(now: number): boolean {
    return this.#flight !== undefined && now - this.#flight.startedAt < READ_DEADLINE;
  }

  async #read(link: LedgerLink, maxAge: number, startedAt: number): Promise<void> {
    const number = ++this.#readsBegun;
    if (maxAge === 0) this.#exactAt = startedAt;
    try {
      this.accept(await within(link.clock, READ_DEADLINE, link.readLedger({ ...this.cursor, maxAge })), startedAt);
      if (maxAge === 0) this.#lastExactRead = Math.max(this.#lastExactRead, number);
    } catch (error) {
      this.#failedAt = link.clock.now();
      link.report("the ledger", error);
    }
  }
}
