import { type Clock, sleep } from "../platform/clock.ts";
import { Handoffs } from "./handoffs.ts";
import type { LeaseAnswer, LeaseRequest, Release } from "./messages.ts";
import type { Sql } from "./sql.ts";
import { Turns } from "./turns.ts";

const MAX_SLOW_KEYS = 1000;
const NOTE_ATTEMPTS = 3;
/** Keeps all lease objects together far below what the ledger can answer. */
const NOTE_GAP = 100;

export interface LeasesLink {
  /** Tells the ledger of keys that have their first entry. */
  noteKeys(names: string[]): Promise<void>;
  storedBytes?(): number;
}

/** Knows the latest entry of each key, and lets one caller at a time replace it. */
export class Leases {
  readonly #turns: Turns;
  readonly #handoffs: Handoffs;
  readonly #sql: Sql;
  readonly #clock: Clock;
  readonly #link: LeasesLink | undefined;
  /** Present while a call to the ledger is under way. */
  #unnoted: string[] | undefined;

  constructor(sql: Sql, clock: Clock, link?: LeasesLink) {
    this.#turns = new Turns(clock);
    this.#handoffs = new Handoffs(sql, clock, link?.storedBytes);
    this.#sql = sql;
    this.#clock = clock;
    this.#link = link;
    sql("CREATE TABLE IF NOT EXISTS slow_1 (key TEXT PRIMARY KEY)");
  }

  async acquire({ key, rejected, haste, takesAged }: LeaseRequest): Promise<LeaseAnswer> {
    for (;;) {
      const latest = this.#handoffs.idOf(key);
      const ended = this.#turns.endOf(key);
      if (latest !== undefined && !rejected.includes(latest)) {
        const entry = { id: latest, bytes: this.#handoffs.bytesOf(key) };
        const isDue = takesAged && !ended && this.#handoffs.hasAged(key);
        return isDue ? { ...this.#grant(key, latest), aged: entry } : { kind: "entry", ...entry, age: 0 };
      }
      if (haste === "peek" || (ended && haste)) return { kind: "none", latest, age: 0 };
      if (!ended) return this.#grant(key, latest);
      if (!(await ended)) return { kind: "unshared" };
    }
  }

  release(release: Release): void {
    const { key, token, entry } = release;
    try {
      // A holder that outlived its lease is heard too, or a slow page would never be shared.
      if (entry && this.#handoffs.keep(entry, release)) void this.#note(key);
    } finally {
      const wasInTime = this.#turns.end(key, token, entry !== undefined);
      if (wasInTime && entry) this.#sql("DELETE FROM slow_1 WHERE key = ?", key);
    }
  }

  #grant(key: string, latest: string | undefined): LeaseAnswer & { kind: "granted" } {
    const isSlow = this.#sql("SELECT key FROM slow_1 WHERE key = ?", key).length > 0;
    return { kind: "granted", token: this.#turns.grant(key, () => this.#noteLapse(key)), isSlow, latest, age: 0 };
  }

  /** It is stored, because the next visitor of a quiet page comes long after this object has gone to sleep. */
  #noteLapse(key: string): void {
    this.#sql("INSERT OR REPLACE INTO slow_1 VALUES (?)", key);
    this.#sql("DELETE FROM slow_1 WHERE rowid <= (SELECT max(rowid) FROM slow_1) - ?", MAX_SLOW_KEYS);
  }

  async #note(key: string): Promise<void> {
    if (this.#unnoted) return void this.#unnoted.push(key);
    const unnoted = (this.#unnoted = [key]);
    for (let failures = 0; this.#link && unnoted.length > 0 && failures < NOTE_ATTEMPTS;) {
      const names = unnoted.splice(0);
      await this.#link.noteKeys(names).catch(() => (failures++, unnoted.push(...names)));
      if (unnoted.length > 0) await sleep(this.#clock, NOTE_GAP);
    }
    this.#unnoted = undefined;
  }
}
