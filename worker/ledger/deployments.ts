import type { Clock } from "../platform/clock.ts";
import type { Deployment } from "./messages.ts";
import type { Sql } from "./sql.ts";

const MAX_DEPLOYMENTS = 200;
/** Each change of `lastSeen` is a row written, which is billed. */
const LAST_SEEN_PRECISION = 60_000;

export interface DeploymentRecord extends Deployment {
  firstSeen: number;
  lastSeen: number;
  /** The epoch that its prerendered entries start from. */
  startEpoch: number;
}

/** The ledger's table of deployments. */
export class Deployments {
  readonly #sql: Sql;
  readonly #clock: Clock;

  constructor(sql: Sql, clock: Clock) {
    this.#sql = sql;
    this.#clock = clock;
    sql(`CREATE TABLE IF NOT EXISTS deployments (version TEXT PRIMARY KEY, label TEXT, graph_version TEXT,
      schema_version INTEGER, built_at INTEGER, first_seen INTEGER, last_seen INTEGER, start_epoch INTEGER)`);
  }

  /** Records that a deployment is running, and gives its start epoch. */
  see(deployment: Deployment, startEpochOf: (builtAt: number) => number): number {
    const { version, label = null, graphVersion, schemaVersion, builtAt } = deployment;
    const now = this.#clock.now();
    const [known] = this.#sql<{ last_seen: number; start_epoch: number }>(
      "SELECT last_seen, start_epoch FROM deployments WHERE version = ?",
      version,
    );
    if (known && now - known.last_seen >= LAST_SEEN_PRECISION) {
      this.#sql("UPDATE deployments SET last_seen = ? WHERE version = ?", now, version);
    }
    if (known) return known.start_epoch;

    const start = startEpochOf(builtAt);
    this.#sql(
      `INSERT INTO deployments (version, label, graph_version, schema_version, built_at, first_seen, last_seen, start_epoch)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
      version,
      label,
      graphVersion,
      schemaVersion,
      builtAt,
      now,
      now,
      start,
    );
    this.#sql(
      "DELETE FROM deployments WHERE version IN (SELECT version FROM deployments ORDER BY last_seen DESC LIMIT -1 OFFSET ?)",
      MAX_DEPLOYMENTS,
    );
    return start;
  }

  /** The newest first. */
  list(): DeploymentRecord[] {
    const rows = this.#sql<Omit<DeploymentRecord, "label"> & { label: string | null }>(
      `SELECT version, label, graph_version AS graphVersion, schema_version AS schemaVersion, built_at AS builtAt,
      first_seen AS firstSeen, last_seen AS lastSeen, start_epoch AS startEpoch FROM deployments ORDER BY first_seen DESC`,
    );
    return rows.map((row) => ({ ...row, label: row.label ?? undefined }));
  }
}
