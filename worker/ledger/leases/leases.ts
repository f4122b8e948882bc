import type { Clock } from "../../platform/clock.ts";
import type { Gathered, Handoff, LeaseAnswer, LeaseRequest, News, Reads, Release, Wish } from "../messages.ts";
import type { Sql } from "../sql.ts";
import { Forecast } from "./forecast.ts";
import { Gatherer, type LookUp } from "./gatherer.ts";
import { Handoffs } from "./handoffs.ts";
import { decodeList, encodeList, withReads } from "./lists.ts";
import { Turns } from "./turns.ts";

const MAX_SLOW_KEYS = 1000;
const MAX_LOOKED_UP_BYTES = 4 * 1024 * 1024;
/** As long as the data that it names. */
const KEEP_LIST_FOR = 30 * 86_400_000;

export interface LeasesLink {
  clock: Clock;
  readNews(after: number): Promise<News>;
  /** At the lease object that the names belong to. */
  lookUp: LookUp;
  storedBytes?(): number;
}

/** Knows the latest entry of each key, and lets one caller at a time replace it. */
export class Leases {
  readonly #turns: Turns;
  readonly #handoffs: Handoffs;
  readonly #forecast: Forecast;
  readonly #gatherer: Gatherer;
  readonly #sql: Sql;
  readonly #clock: Clock;

  constructor(sql: Sql, { clock, readNews, lookUp, storedBytes }: LeasesLink) {
    this.#turns = new Turns(clock);
    this.#handoffs = new Handoffs(sql, clock, storedBytes);
    this.#forecast = new Forecast(clock, readNews);
    this.#gatherer = new Gatherer(clock, async (names) => this.lookUp(names), lookUp);
    this.#sql = sql;
    this.#clock = clock;
    sql("CREATE TABLE IF NOT EXISTS slow_1 (key TEXT PRIMARY KEY)");
  }

  async acquire(request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, rejected, haste, takesAged, wish } = request;
    const unseen = takesAged && !rejected.includes(this.#handoffs.idOf(key)!) && this.#handoffs.factsOf(key);
    if (unseen) await this.#forecast.catchUp(unseen, request.epoch);
    for (;;) {
      const latest = this.#handoffs.idOf(key);
      const ended = this.#turns.endOf(key);
      if (latest !== undefined && !rejected.includes(latest)) {
        const entry = { id: latest, bytes: this.#handoffs.bytesOf(key) };
        const facts = takesAged && !ended && this.#handoffs.factsOf(key);
        const state = facts ? this.#forecast.of(facts, request.variables) : "fresh";
        const isLost = facts && entry.bytes.length === 0;
        if (state === "fresh" && !isLost) return { kind: "entry", ...entry, age: 0 };
        const isExpired = state === "expired" || (isLost && this.#clock.now() >= facts.keptUntil);
        // A stale page is served at once, and nobody waits for its replacement's data.
        return { ...(await this.#grant(key, latest, isExpired || isLost ? wish : undefined)), aged: entry, isExpired };
      }
      if (haste === "peek" || (ended && haste)) return { kind: "none", latest, age: 0 };
      if (!ended) return this.#grant(key, latest, wish);
      if (!(await ended)) return { kind: "unshared" };
    }
  }

  release(release: Release): void {
    const { key, token, entry } = release;
    try {
      // A holder that outlived its lease is heard too, or a slow page would never be shared.
      if (entry) this.#handoffs.keep(entry, release);
    } finally {
      const wasInTime = this.#turns.end(key, token, entry !== undefined);
      if (wasInTime && entry) this.#sql("DELETE FROM slow_1 WHERE key = ?", key);
    }
  }

  /** `name` is any that belongs to this object. */
  gather(name: string, wish: Wish): Promise<Gathered> {
    return this.#gatherer.gather(name, wish);
  }

  lookUp(names: string[]): Map<string, Handoff> {
    const found = new Map<string, Handoff>();
    let room = MAX_LOOKED_UP_BYTES;
    for (const name of names) {
      const id = this.#handoffs.idOf(name);
      const bytes = id !== undefined && this.#handoffs.bytesOf(name);
      if (!bytes || bytes.length > room) continue;
      found.set(name, { id, bytes });
      room -= bytes.length;
    }
    return found;
  }

  /** Adds to the list of this name. */
  noteReads(name: string, reads: Reads[]): void {
    const old = decodeList(this.#handoffs.bytesOf(name));
    const list = reads.reduce((sum, more) => withReads(sum, more, this.#clock.now()), old);
    if (!list || list === old) return;
    this.#handoffs.keep({ id: "list", bytes: encodeList(list) }, { key: name, keepFor: KEEP_LIST_FOR });
  }

  async #grant(key: string, latest: string | undefined, wish?: Wish): Promise<LeaseAnswer & { kind: "granted" }> {
    const isSlow = this.#sql("SELECT key FROM slow_1 WHERE key = ?", key).length > 0;
    const token = this.#turns.grant(key, () => this.#noteLapse(key));
    const gathered = wish && (await this.gather(key, wish).catch(() => undefined));
    return { kind: "granted", token, isSlow, latest, age: 0, gathered };
  }

  /** It is stored, because the next visitor of a quiet page comes long after this object has gone to sleep. */
  #noteLapse(key: string): void {
    this.#sql("INSERT OR REPLACE INTO slow_1 VALUES (?)", key);
    this.#sql("DELETE FROM slow_1 WHERE rowid <= (SELECT max(rowid) FROM slow_1) - ?", MAX_SLOW_KEYS);
  }
}
