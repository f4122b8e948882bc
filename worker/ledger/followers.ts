import { type Clock, within } from "../platform/clock.ts";
import type { News } from "./messages.ts";
import type { Sql } from "./sql.ts";

/** For how long a relay that nobody asks may go on trusting its copy. */
export const TRUST_TIME = 3_600_000;
/** Each change of `until` is a row written, which is billed. */
const TRUST_PRECISION = 300_000;
/** Above this many invalidations in ten seconds, it is cheaper for relays to ask than to be told. */
const HECTIC_COUNT = 50;
const HECTIC_FOR = 60_000;
const PUSH_DEADLINE = 5000;
const RETRY = { soonest: 1000, latest: 30_000 };

/** How long a writer waits for the regions. The rest of the bound is for its own trip, but one trip is always allowed. */
export const patienceFor = (bound: number) => Math.max(Math.min(bound, PUSH_DEADLINE) - 1000, 500);

export interface FollowerLink {
  /** Resolves to whether the relay still wants to be told. */
  tell(name: string, news: News): Promise<boolean>;
  /** Has `Followers.catchUp` called after so many milliseconds, also if the object restarts. */
  remind(milliseconds: number): void;
}

interface Row {
  name: string;
  /** The last that it has confirmed. */
  epoch: number;
  until: number;
}

/** The relays that answer from a copy of the ledger, and that must therefore hear of each invalidation. */
export class Followers {
  readonly #sql: Sql;
  readonly #clock: Clock;
  readonly #newsAfter: (epoch: number) => News;
  /** How often each has asked, by which a resignation is told from a later return. */
  readonly #askings = new Map<string, number>();
  readonly #failingSince = new Map<string, number>();
  #pace = { since: 0, count: 0, hecticUntil: 0 };

  constructor(sql: Sql, clock: Clock, newsAfter: (epoch: number) => News) {
    this.#sql = sql;
    this.#clock = clock;
    this.#newsAfter = newsAfter;
    sql("CREATE TABLE IF NOT EXISTS followers (name TEXT PRIMARY KEY, epoch INTEGER, until INTEGER) WITHOUT ROWID");
  }

  /** Takes on a relay that is about to learn of `epoch`. Gives for how long it will be told, if at all. */
  enrol(name: string, epoch: number): number | undefined {
    const now = this.#clock.now();
    if (now < this.#pace.hecticUntil) return undefined;
    this.#askings.set(name, (this.#askings.get(name) ?? 0) + 1);
    const [known] = this.#sql<Row>("SELECT * FROM followers WHERE name = ? AND until > ?", name, now);
    if (known && known.until - now > TRUST_TIME - TRUST_PRECISION) return known.until - now;
    // This answer may be lost, and the relay would then go on with the copy that it has.
    const statement = "INSERT OR REPLACE INTO followers (name, epoch, until) VALUES (?, ?, ?)";
    this.#sql(statement, name, known?.epoch ?? epoch, now + TRUST_TIME);
    return TRUST_TIME;
  }

  /** Tells all of a new epoch, and gives those that have not confirmed it after `patience` milliseconds. */
  async announce(link: FollowerLink, epoch: number, patience: number): Promise<string[]> {
    const now = this.#clock.now();
    if (now - this.#pace.since >= 10_000) this.#pace = { ...this.#pace, since: now, count: 0 };
    if (++this.#pace.count > HECTIC_COUNT) this.#pace.hecticUntil = now + HECTIC_FOR;
    const behind = this.behind(epoch);
    if (behind.length > 0) link.remind(RETRY.soonest);
    const unreached = await Promise.all(
      behind.map(async (row) => {
        // A region that is cut off must not hold up every writer.
        const isLost = now - (this.#failingSince.get(row.name) ?? now) > PUSH_DEADLINE;
        const telling = this.#tell(link, row).catch(() => this.#tell(link, row));
        return within(this.#clock, isLost ? Math.min(patience, 500) : patience, telling).then(
          () => [],
          () => [row.name],
        );
      }),
    );
    return unreached.flat();
  }

  /** Repeats what did not arrive. */
  async catchUp(link: FollowerLink, epoch: number): Promise<void> {
    await Promise.allSettled(this.behind(epoch).map((row) => this.#tell(link, row)));
    const now = this.#clock.now();
    const waits = this.behind(epoch).map(({ name }) => now - (this.#failingSince.get(name) ?? now));
    if (waits.length > 0) link.remind(Math.min(Math.max(Math.min(...waits) / 2, RETRY.soonest), RETRY.latest));
  }

  behind(epoch: number): Row[] {
    return this.#sql<Row>("SELECT * FROM followers WHERE epoch < ? AND until > ?", epoch, this.#clock.now());
  }

  async #tell(link: FollowerLink, { name, epoch }: Row): Promise<void> {
    const [startedAt, askings] = [this.#clock.now(), this.#askings.get(name)];
    const news = { ...this.#newsAfter(epoch), isLast: startedAt < this.#pace.hecticUntil };
    const stays = await within(this.#clock, PUSH_DEADLINE, link.tell(name, news)).catch((error) => {
      if (!this.#failingSince.has(name)) this.#failingSince.set(name, startedAt);
      throw error;
    });
    this.#failingSince.delete(name);
    if (!stays && askings === this.#askings.get(name)) this.#sql("DELETE FROM followers WHERE name = ?", name);
    else this.#sql("UPDATE followers SET epoch = max(epoch, ?) WHERE name = ?", news.epoch, name);
  }
}
