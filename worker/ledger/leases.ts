import type { Clock } from "../platform/clock.ts";
import type { Handoff, LeaseAnswer, LeaseRequest, Release } from "./messages.ts";
import type { Sql } from "./sql.ts";

export const LEASE_TIME = 15_000;
/** Well beyond the time that KV takes to show a write everywhere. */
const HANDOFF_TIME = 300_000;
/** A row holds 2 MB. */
const CHUNK_SIZE = 1_900_000;

interface Lease {
  token: string;
  /** Resolves to whether waiting for the next holder is of any use. */
  ended: Promise<boolean>;
  end(isWorthWaiting: boolean): void;
}

/**
 * Lets one caller at a time fill a key, and hands the result to those whose KV still shows the old one.
 * Leases are kept in memory: losing one costs a second render and nothing else.
 */
export class Leases {
  readonly #leases = new Map<string, Lease>();
  readonly #sql: Sql;
  readonly #clock: Clock;

  constructor(sql: Sql, clock: Clock) {
    this.#sql = sql;
    this.#clock = clock;
    sql(`CREATE TABLE IF NOT EXISTS handoffs_1 (key TEXT, chunk INTEGER, id TEXT, stored_at INTEGER, bytes BLOB,
      PRIMARY KEY (key, chunk))`);
    sql("CREATE INDEX IF NOT EXISTS handoffs_1_by_age ON handoffs_1 (stored_at)");
  }

  /** Waits while another caller holds the lease. */
  async acquire({ key, rejected }: LeaseRequest): Promise<LeaseAnswer> {
    for (;;) {
      const entry = this.#handoff(key, rejected);
      if (entry) return { kind: "entry", ...entry };
      const lease = this.#leases.get(key);
      if (!lease) return { kind: "granted", token: this.#grant(key) };
      if (!(await lease.ended)) return { kind: "unshared" };
    }
  }

  release({ key, token, entry }: Release): void {
    const lease = this.#leases.get(key);
    try {
      // A holder that outlived its lease is heard too, or a slow page would never be shared. Readers judge each entry.
      if (entry) this.#keep(key, entry);
    } finally {
      if (lease?.token === token) lease.end(entry !== undefined);
    }
  }

  #grant(key: string): string {
    const { promise: ended, resolve } = Promise.withResolvers<boolean>();
    const end = (isWorthWaiting: boolean) => {
      cancel();
      this.#leases.delete(key);
      resolve(isWorthWaiting);
    };
    const cancel = this.#clock.after(LEASE_TIME, () => end(true));
    const token = crypto.randomUUID();
    this.#leases.set(key, { token, ended, end });
    return token;
  }

  #handoff(key: string, rejected: string[]): Handoff | undefined {
    const [held] = this.#sql<{ id: string }>("SELECT id FROM handoffs_1 WHERE key = ? AND chunk = 0", key);
    if (!held || rejected.includes(held.id)) return undefined;
    const rows = this.#sql<{ bytes: ArrayBuffer }>("SELECT bytes FROM handoffs_1 WHERE key = ? ORDER BY chunk", key);
    const bytes = new Uint8Array(rows.reduce((size, row) => size + row.bytes.byteLength, 0));
    rows.forEach((row, chunk) => bytes.set(new Uint8Array(row.bytes), chunk * CHUNK_SIZE));
    return { id: held.id, bytes };
  }

  #keep(key: string, { id, bytes }: Handoff): void {
    const now = this.#clock.now();
    this.#sql("DELETE FROM handoffs_1 WHERE key = ? OR stored_at < ?", key, now - HANDOFF_TIME);
    for (let chunk = 0; chunk * CHUNK_SIZE < bytes.length; chunk++) {
      const part = bytes.slice(chunk * CHUNK_SIZE, (chunk + 1) * CHUNK_SIZE);
      this.#sql("INSERT INTO handoffs_1 VALUES (?, ?, ?, ?, ?)", key, chunk, id, now, part);
    }
  }
}
