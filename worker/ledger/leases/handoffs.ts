import type { Clock } from "../../platform/clock.ts";
import { Memory } from "../../platform/memory.ts";
import type { Handoff, Release, Stamp, Terms } from "../messages.ts";
import type { Sql } from "../sql.ts";

/** The first release deletes a row this long after its `stored_at`, so that column holds the row's end less this. */
const FIRST_KEEP = 300_000;
const YEAR = 31_536_000_000;
/** A row holds 2 MB. */
const CHUNK_SIZE = 1_900_000;
const FLEETING_BYTES = 8 * 1024 * 1024;
/** All lease objects together stay within the 5 GB that every plan includes. */
const MAX_STORED_BYTES = 256 * 1024 * 1024;

/** What tells whether an entry is due to be replaced. */
export interface Facts extends Terms {
  epoch: number;
  agesAt: number;
  /** KV drops its copy at this time too. */
  keptUntil: number;
}

/** The latest entry of each key. When its bytes have gone, the fact that it replaced the others stays. */
export class Handoffs {
  readonly #fleeting = new Memory<Handoff>(FLEETING_BYTES);
  readonly #sql: Sql;
  readonly #clock: Clock;
  readonly #storedBytes: () => number;

  constructor(sql: Sql, clock: Clock, storedBytes = () => 0) {
    this.#sql = sql;
    this.#clock = clock;
    this.#storedBytes = storedBytes;
    sql(`CREATE TABLE IF NOT EXISTS handoffs_1 (key TEXT, chunk INTEGER, id TEXT, stored_at INTEGER, bytes BLOB,
      PRIMARY KEY (key, chunk))`);
    sql("CREATE INDEX IF NOT EXISTS handoffs_1_by_age ON handoffs_1 (stored_at)");
    sql(`CREATE TABLE IF NOT EXISTS latest_1 (key TEXT PRIMARY KEY, id TEXT, ledger TEXT, epoch INTEGER,
      created_at INTEGER, forget_at INTEGER, ages_at INTEGER, terms TEXT) WITHOUT ROWID`);
    if (sql("SELECT name FROM sqlite_master WHERE name = 'latest_1' AND sql LIKE '%terms TEXT%'").length === 0) {
      sql("ALTER TABLE latest_1 ADD COLUMN terms TEXT");
    }
    sql("CREATE INDEX IF NOT EXISTS latest_1_by_age ON latest_1 (forget_at)");
  }

  idOf(key: string): string | undefined {
    return this.#storedId(key) ?? this.#fleeting.get(key)?.id;
  }

  bytesOf(key: string): Uint8Array {
    if (this.#storedId(key) === undefined) return this.#fleeting.get(key)?.bytes ?? new Uint8Array();
    const rows = this.#sql<{ bytes: ArrayBuffer }>("SELECT bytes FROM handoffs_1 WHERE key = ? ORDER BY chunk", key);
    const bytes = new Uint8Array(rows.reduce((size, row) => size + row.bytes.byteLength, 0));
    rows.forEach((row, chunk) => bytes.set(new Uint8Array(row.bytes), chunk * CHUNK_SIZE));
    return bytes;
  }

  factsOf(key: string): Facts | undefined {
    type Row = { epoch: number; ages_at: number | null; terms: string | null };
    const [row] = this.#sql<Row>("SELECT epoch, ages_at, terms FROM latest_1 WHERE key = ?", key);
    if (!row) return undefined;
    const unstated = { expiresAt: Infinity, keptUntil: Infinity, tags: [] };
    return { epoch: row.epoch, agesAt: row.ages_at ?? Infinity, ...unstated, ...JSON.parse(row.terms ?? "{}") };
  }

  /** Keeps the entry unless a later one is there. */
  keep({ id, bytes }: Handoff, release: Omit<Release, "token">): void {
    const { key, stamp, agesAt = null, terms, keepFor = FIRST_KEEP, replacesBuilt } = release;
    const now = this.#clock.now();
    if (keepFor === 0 && this.#storedId(key) === undefined) return this.#fleeting.set(key, { id, bytes }, bytes.length);
    const [held] = this.#sql<Stamp & { id: string; forgetAt: number }>(
      "SELECT id, ledger, epoch, created_at AS createdAt, forget_at AS forgetAt FROM latest_1 WHERE key = ?",
      key,
    );
    if (held && stamp && (held.id === id || isLater(held, stamp))) return;

    this.#sql("DELETE FROM handoffs_1 WHERE key = ? OR stored_at < ?", key, now - FIRST_KEEP);
    this.#sql("DELETE FROM latest_1 WHERE forget_at < ?", now);
    this.#makeRoom();
    const until = now + Math.max(keepFor, FIRST_KEEP);
    for (let chunk = 0; chunk * CHUNK_SIZE < bytes.length; chunk++) {
      const part = bytes.slice(chunk * CHUNK_SIZE, (chunk + 1) * CHUNK_SIZE);
      this.#sql("INSERT INTO handoffs_1 VALUES (?, ?, ?, ?, ?)", key, chunk, id, until - FIRST_KEEP, part);
    }
    if (!stamp) return;
    // An entry that this one replaces may lie in KV for as long as it was kept here.
    const forgetAt = Math.max(replacesBuilt ? now + YEAR : until, held?.forgetAt ?? 0);
    const statement = `INSERT OR REPLACE INTO latest_1
      (key, id, ledger, epoch, created_at, forget_at, ages_at, terms) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`;
    const { ledger, epoch, createdAt } = stamp;
    this.#sql(
      statement,
      key,
      id,
      ledger,
      epoch,
      createdAt,
      forgetAt,
      agesAt,
      JSON.stringify({ ...terms, keptUntil: until }),
    );
  }

  #storedId(key: string): string | undefined {
    const statement =
      "SELECT id FROM handoffs_1 WHERE key = ?1 AND chunk = 0 UNION ALL SELECT id FROM latest_1 WHERE key = ?1";
    return this.#sql<{ id: string }>(statement, key)[0]?.id;
  }

  /** Those that would go first do so now. */
  #makeRoom(): void {
    for (let round = 0; round < 32 && this.#storedBytes() > MAX_STORED_BYTES; round++) {
      this.#sql("DELETE FROM handoffs_1 WHERE key IN (SELECT key FROM handoffs_1 ORDER BY stored_at LIMIT 4)");
    }
  }
}

/** An isolate that has not heard from any ledger knows no epoch, so only the time can tell then. */
function isLater(first: Stamp, second: Stamp): boolean {
  if (first.ledger === "" || second.ledger === "") return first.createdAt > second.createdAt;
  return first.ledger === second.ledger && (first.epoch - second.epoch || first.createdAt - second.createdAt) > 0;
}
