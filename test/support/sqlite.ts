import { DatabaseSync } from "node:sqlite";
import type { Sql } from "../../worker/ledger/sql.ts";

/** The objects' storage, on Node's SQLite. */
export function openSql(): Sql {
  const database = new DatabaseSync(":memory:");
  const statements = new Map();
  return (text, ...values) => {
    if (!statements.has(text)) statements.set(text, database.prepare(text));
    return statements.get(text).all(...values);
  };
}
