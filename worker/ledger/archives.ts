import type { Clock } from "../platform/clock.ts";
import type { Sql } from "./sql.ts";

/** After this long, an isolate that began to write an archive is taken to be gone. */
const CLAIM_TIME = 60_000;

/** What a deployment leaves for its successors. */
export interface Legacy {
  version: string;
  /** Opens the values that its actions closed over. */
  closureKey: string;
  /** For each part of its archive, the hashes of the paths in it. */
  index: number[][];
}

export interface LegacyRecord extends Legacy {
  /** How many parts are in KV. */
  written: number;
  lastSeen: number;
}

/** The ledger's table of what each deployment has archived. The files themselves are in KV. */
export class Archives {
  readonly #sql: Sql;
  readonly #clock: Clock;

  constructor(sql: Sql, clock: Clock) {
    this.#sql = sql;
    this.#clock = clock;
    sql(`CREATE TABLE IF NOT EXISTS archives (version TEXT PRIMARY KEY, closure_key TEXT, file_index TEXT,
      written INTEGER, next_part INTEGER, due_at INTEGER)`);
  }

  isDue(version: string): boolean {
    const [row] = this.#sql<{ due_at: number }>("SELECT due_at FROM archives WHERE version = ?", version);
    return !row || row.due_at <= this.#clock.now();
  }

  /** The part to go on with. Undefined if there is nothing to do, or another caller is doing it. */
  claim({ version, closureKey, index }: Legacy): number | undefined {
    if (!this.isDue(version)) return undefined;
    this.#sql("DELETE FROM archives WHERE version NOT IN (SELECT version FROM deployments)");
    const [row] = this.#sql<{ next_part: number }>(
      `INSERT INTO archives (version, closure_key, file_index, written, next_part, due_at) VALUES (?1, ?2, ?3, 0, 0, ?4)
      ON CONFLICT (version) DO UPDATE SET due_at = ?4 RETURNING next_part`,
      version,
      closureKey,
      JSON.stringify(index),
      this.#clock.now() + CLAIM_TIME,
    );
    return row?.next_part;
  }

  /** With `renewAfter` the archive is whole, and is to be written again after so many milliseconds. */
  advance(version: string, written: number, renewAfter?: number): void {
    this.#sql(
      "UPDATE archives SET written = max(written, ?), next_part = ?, due_at = ? WHERE version = ?",
      written,
      renewAfter === undefined ? written : 0,
      this.#clock.now() + (renewAfter ?? CLAIM_TIME),
      version,
    );
  }

  /** Those of the deployments seen within `milliseconds`, the last seen first. */
  list(milliseconds: number): LegacyRecord[] {
    const rows = this.#sql<Omit<LegacyRecord, "index"> & { index: string }>(
      `SELECT version, closure_key AS closureKey, file_index AS "index", written, last_seen AS lastSeen
      FROM archives JOIN deployments USING (version) WHERE last_seen > ? ORDER BY last_seen DESC`,
      this.#clock.now() - milliseconds,
    );
    return rows.map((row) => ({ ...row, index: JSON.parse(row.index) }));
  }
}
