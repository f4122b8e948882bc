import type { Sql } from "./sql.ts";

/**
 * The region in which the lease objects are made, so that they are near each other. It is that of the first
 * relay to ask. The ledger keeps it, and each relay a copy.
 */
export class Home {
  readonly #sql: Sql;
  #region: string | undefined;

  constructor(sql: Sql) {
    this.#sql = sql;
    sql("CREATE TABLE IF NOT EXISTS home_1 (region TEXT)");
  }

  get region(): string | undefined {
    return (this.#region ??= this.#sql<{ region: string }>("SELECT region FROM home_1")[0]?.region);
  }

  /** Gives the home, which is `region` unless there is one already. */
  settle(region: string): string {
    if (this.region === undefined) this.#sql("INSERT INTO home_1 VALUES (?)", region);
    return this.region ?? region;
  }
}
