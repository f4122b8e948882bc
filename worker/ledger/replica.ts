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

/** Long enough for a second and a third relay to be tried. */
const READ_DEADLINE = 4000;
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
    this.isBusy = changes.isBusy;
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
      const step =
        pause > 0
          ? sleep(clock, pause)
          : this.refresh(link, isExact ? 0 : demand.maxAge / 2, demand.maxAge > 0 ? demand.atLeast : undefined);
      await within(clock, READ_DEADLINE + demand.gap, step).catch(() => {});
    }
    return true;
  }

  /** Starts a read unless one is under way. Never rejects. */
  refresh(link: LedgerLink, maxAge = MAX_RELAYED_AGE, atLeast?: number): Promise<void> {
    const startedAt = link.clock.now();
    if (this.#flight && this.#isReading(startedAt)) return this.#flight.done;
    this.askedAt = startedAt;
    const done = this.#read(
      link,
      { ...this.cursor, maxAge: Math.min(maxAge, MAX_RELAYED_AGE), atLeast },
      startedAt,
    ).finally(() => {
      if (this.#flight?.done === done) this.#flight = undefined;
    });
    this.#flight = { startedAt, done };
    link.waitUntil(done);
    return done;
  }

  /** Whether the marks reach back to `epoch`. Those from before the deployment's start are fetched when first needed. */
  async reachBack(link: LedgerLink, epoch: number): Promise<boolean> {
    const { marks } = this;
    if (marks.ledger === "") await within(link.clock, READ_DEADLINE, this.refresh(link)).catch(() => {});
    if (marks.ledger !== "" && epoch < marks.from) {
      const reading = link.readLedger({ ...this.cursor, epoch: 0, maxAge: MAX_RELAYED_AGE });
      await within(link.clock, READ_DEADLINE, reading).then(
        (changes) => marks.applyWhole(changes),
        () => {},
      );
    }
    return marks.ledger !== "" && epoch >= marks.from;
  }

  #isReading(now: number): boolean {
    return this.#flight !== undefined && now - this.#flight.startedAt < READ_DEADLINE;
  }

  async #read(link: LedgerLink, read: Read, startedAt: number): Promise<void> {
    const number = ++this.#readsBegun;
    if (read.maxAge === 0) this.#exactAt = startedAt;
    try {
      const changes = await within(link.clock, READ_DEADLINE, link.readLedger(read));
      this.accept(changes, startedAt);
      if (read.maxAge === 0 && !changes.isVouched) this.#lastExactRead = Math.max(this.#lastExactRead, number);
    } catch (error) {
      this.#failedAt = link.clock.now();
      link.report("the ledger", error);
    }
  }
}
