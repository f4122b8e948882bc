import type { Changes, Mark, News } from "./messages.ts";
import type { Sql } from "./sql.ts";

const MAX_STARTS = 16;

interface State {
  ledger: string;
  epoch: number;
  floor: number;
  /** Until this time the ledger tells us of each invalidation. */
  trustedUntil: number;
  /** How often it has done so since anybody asked us. */
  unread: number;
  /** The start epoch of each deployment that has asked, the last at the end. */
  starts: [version: string, epoch: number][];
}

/** A relay's copy of all the ledger's marks. It is stored, so that the relay can answer as soon as it wakes. */
export class Copy {
  readonly #sql: Sql;
  #state: State;

  constructor(sql: Sql) {
    this.#sql = sql;
    sql("CREATE TABLE IF NOT EXISTS copy_1 (id INTEGER PRIMARY KEY, state TEXT)");
    sql(
      "CREATE TABLE IF NOT EXISTS marks_1 (tag INTEGER PRIMARY KEY, stale INTEGER, expired INTEGER, expires_at INTEGER)",
    );
    sql("CREATE INDEX IF NOT EXISTS marks_1_by_epoch ON marks_1 (stale)");
    const [row] = sql<{ state: string }>("SELECT state FROM copy_1");
    this.#state = row ? JSON.parse(row.state) : emptyCopyOf("");
  }

  get state(): Readonly<State> {
    return this.#state;
  }

  change(fields: Partial<State>): void {
    if (Object.entries(fields).every(([name, value]) => this.#state[name as keyof State] === value)) return;
    this.#state = { ...this.#state, ...fields };
    this.#sql("INSERT OR REPLACE INTO copy_1 VALUES (1, ?)", JSON.stringify(this.#state));
  }

  startOf(version: string): number | undefined {
    return this.#state.starts.find(([known]) => known === version)?.[1];
  }

  noteStart(version: string, epoch: number): void {
    if (this.startOf(version) !== undefined) return;
    this.change({ starts: [...this.#state.starts.slice(1 - MAX_STARTS), [version, epoch]] });
  }

  restart(ledger: string): void {
    this.#sql("DELETE FROM marks_1");
    this.change(emptyCopyOf(ledger));
  }

  /** `marks` must leave no gap after the copy's epoch. */
  apply({ epoch, floor, marks }: Changes | News): void {
    if (epoch <= this.#state.epoch) return;
    for (const mark of marks) {
      if (mark[1] > this.#state.epoch) this.#sql("INSERT OR REPLACE INTO marks_1 VALUES (?, ?, ?, ?)", ...mark);
    }
    if (floor > this.#state.floor) this.#sql("DELETE FROM marks_1 WHERE stale <= ?", floor);
    this.change({ epoch, floor });
  }

  marksAfter(epoch: number): Mark[] {
    if (epoch >= this.#state.epoch) return [];
    type Row = { tag: number; stale: number; expired: number; expires_at: number };
    const rows = this.#sql<Row>("SELECT * FROM marks_1 WHERE stale > ? ORDER BY stale", epoch);
    return rows.map((row) => [row.tag, row.stale, row.expired, row.expires_at]);
  }
}

const emptyCopyOf = (ledger: string): State => ({ ledger, epoch: 0, floor: 0, trustedUntil: 0, unread: 0, starts: [] });
