import type { Sql } from "./sql.ts";

// Which keys may ever have had an entry, as one Bloom filter for each deployment and one for data that outlives them.
// A relay with a copy can tell that a key is new without a far trip. A full filter only costs that trip again.

const FILTER_BYTES = 32 * 1024;
const MAX_FILTERS = 16;

/** Of data that outlives deployments. */
export const LASTING_SCOPE = "data-1";

/** A shared name is its scope, a colon and a SHA-256 in hex. */
export const scopeOf = (name: string) => name.slice(0, name.lastIndexOf(":"));

function bitsOf(name: string): number[] {
  const digest = name.slice(name.lastIndexOf(":") + 1);
  return [0, 8, 16].map((at) => parseInt(digest.slice(at, at + 8), 16) % (FILTER_BYTES * 8));
}

export function mayHold(filter: Uint8Array, name: string): boolean {
  return bitsOf(name).every((bit) => (filter[bit >> 3] ?? 0) & (1 << (bit & 7)));
}

function addTo(filter: Uint8Array, name: string): void {
  for (const bit of bitsOf(name)) filter[bit >> 3]! |= 1 << (bit & 7);
}

/** The ledger's table of filters. */
export class KeyFilters {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
    sql("CREATE TABLE IF NOT EXISTS filters_1 (scope TEXT PRIMARY KEY, bits BLOB)");
  }

  read(scope: string): Uint8Array {
    const [row] = this.#sql<{ bits: ArrayBuffer }>("SELECT bits FROM filters_1 WHERE scope = ?", scope);
    return row ? new Uint8Array(row.bits) : new Uint8Array(FILTER_BYTES);
  }

  add(names: string[]): void {
    for (const [scope, own = []] of Object.entries(Object.groupBy(names, scopeOf))) {
      const filter = this.read(scope);
      if (own.every((name) => mayHold(filter, name))) continue;
      for (const name of own) addTo(filter, name);
      this.#sql("INSERT OR REPLACE INTO filters_1 (scope, bits) VALUES (?, ?)", scope, filter);
    }
    this.#sql(
      `DELETE FROM filters_1 WHERE rowid IN
      (SELECT rowid FROM filters_1 WHERE scope LIKE 'entry:%' ORDER BY rowid DESC LIMIT -1 OFFSET ?)`,
      MAX_FILTERS,
    );
  }
}
