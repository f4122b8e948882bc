import type { Clock } from "../platform/clock.ts";
import { Archives } from "./archives.ts";
import { Deployments } from "./deployments.ts";
import { type FollowerLink, Followers, patienceFor } from "./followers.ts";
import { Home } from "./home.ts";
import type { Changes, Cursor, Invalidation, Mark, News, Read } from "./messages.ts";
import type { Sql } from "./sql.ts";

/** Later releases may add tables and columns with defaults, and nothing else: an older one may run after them. */
const TABLES_VERSION = 1;
export const MAX_TAGS = 10_000;
/** How far the clock of the machine that builds may be ahead of ours. */
const BUILD_CLOCK_MARGIN = 60_000;
const BUSY_READS_PER_SECOND = 100;
const BUSY_FOR = 60_000;

interface State {
  identity: string;
  epoch: number;
  floor: number;
  /** When the youngest forgotten mark was made. */
  floor_time: number;
  tags: number;
}

interface TagRow {
  tag: number;
  stale: number;
  stale_time: number;
  expired: number;
  expired_time: number;
  expires_at: number;
}

/** Owns the render epoch. A method that does not await is one transaction. */
export class Ledger {
  readonly deployments: Deployments;
  readonly archives: Archives;
  readonly home: Home;
  readonly #followers: Followers;
  readonly #sql: Sql;
  readonly #clock: Clock;
  readonly #maxTags: number;
  #load = { since: 0, reads: 0, busyUntil: 0 };

  constructor(sql: Sql, clock: Clock, maxTags = MAX_TAGS) {
    this.#sql = sql;
    this.#clock = clock;
    this.#maxTags = maxTags;
    sql(`CREATE TABLE IF NOT EXISTS state (id INTEGER PRIMARY KEY, version INTEGER, identity TEXT, epoch INTEGER,
      floor INTEGER, floor_time INTEGER, tags INTEGER)`);
    sql(`CREATE TABLE IF NOT EXISTS tags (tag INTEGER PRIMARY KEY, stale INTEGER, stale_time INTEGER,
      expired INTEGER, expired_time INTEGER, expires_at INTEGER)`);
    sql("CREATE INDEX IF NOT EXISTS tags_by_epoch ON tags (stale)");
    sql(
      "INSERT OR IGNORE INTO state (id, version, identity, epoch, floor, floor_time, tags) VALUES (1, ?, ?, 0, 0, 0, 0)",
      TABLES_VERSION,
      crypto.randomUUID(),
    );
    this.deployments = new Deployments(sql, clock);
    this.archives = new Archives(sql, clock);
    this.home = new Home(sql);
    this.#followers = new Followers(sql, clock, (from) => this.newsAfter(from));
  }

  get state(): State {
    return this.#sql<State>("SELECT * FROM state")[0] as State;
  }

  read(read: Read): Changes {
    this.#count(read.weight ?? 1);
    this.#noticeRestore(read);
    const changes = this.#changesAfter(read);
    const trustFor = read.follower === undefined ? undefined : this.#followers.enrol(read.follower, changes.epoch);
    const home = read.region && this.home.settle(read.region);
    return { ...changes, trustFor, home, isArchiveDue: this.archives.isDue(read.deployment.version) };
  }

  newsAfter(from: number): News {
    const { identity, epoch, floor } = this.state;
    return { ledger: identity, epoch, floor, from, marks: this.#marksAfter(from) };
  }

  /** Raises the epoch once for all of `invalidations`. */
  invalidate(cursor: Cursor, invalidations: Invalidation[]): Changes {
    this.#noticeRestore(cursor);
    const { epoch, tags } = this.state;
    const added = invalidations.filter((invalidation) => this.#mark(invalidation, epoch + 1)).length;
    this.#sql("UPDATE state SET epoch = ?, tags = ?", epoch + 1, tags + added);
    if (tags + added > this.#maxTags) this.#forget(tags + added - Math.floor(this.#maxTags * 0.9));
    return this.#changesAfter(cursor);
  }

  /** Follows `invalidate`, before its caller is answered. */
  async announce(link: FollowerLink, changes: Changes, patience = patienceFor(5000)): Promise<Changes> {
    return { ...changes, unreached: await this.#followers.announce(link, changes.epoch, patience) };
  }

  catchUp(link: FollowerLink): Promise<void> {
    return this.#followers.catchUp(link, this.state.epoch);
  }

  /** `behind` names the relays that trust a copy which lacks an invalidation. */
  status() {
    const { epoch, tags } = this.state;
    const behind = this.#followers.behind(epoch).map(({ name }) => name);
    return { epoch, tags, behind, deployments: this.deployments.list() };
  }

  /** A reader that is ahead of us shows that our storage was set back. The epochs since then would be given twice. */
  #noticeRestore({ ledger, epoch }: Cursor): void {
    const state = this.state;
    if (ledger !== state.identity || epoch <= state.epoch) return;
    const statement = "UPDATE state SET identity = ?1, epoch = ?2, floor = ?2, floor_time = ?3";
    this.#sql(statement, crypto.randomUUID(), epoch, this.#clock.now());
  }

  /** Returns whether the tag is new. */
  #mark({ tag, grace }: Invalidation, epoch: number): boolean {
    const now = this.#clock.now();
    const [old] = this.#sql<TagRow>("SELECT * FROM tags WHERE tag = ?", tag);
    let [expired, expiredTime, expiresAt] = [old?.expired ?? 0, old?.expired_time ?? 0, now + grace * 1000];
    if (grace === 0) [expired, expiredTime] = [epoch, now];
    else if (old && old.expires_at <= now) [expired, expiredTime] = [old.stale, old.stale_time];
    // One deadline serves both marks, so it must be the earlier.
    else if (old) expiresAt = Math.min(expiresAt, old.expires_at);
    this.#sql(
      "INSERT OR REPLACE INTO tags (tag, stale, stale_time, expired, expired_time, expires_at) VALUES (?, ?, ?, ?, ?, ?)",
      tag,
      epoch,
      now,
      expired,
      expiredTime,
      expiresAt,
    );
    return !old;
  }

  /** Raising the floor expires every entry from before it, so nothing forgotten can be served. */
  #forget(count: number): void {
    const [last] = this.#sql<TagRow>("SELECT * FROM tags ORDER BY stale LIMIT 1 OFFSET ?", count - 1);
    if (!last) return;
    const gone = this.#sql("DELETE FROM tags WHERE stale <= ? RETURNING tag", last.stale).length;
    const statement = "UPDATE state SET floor = max(floor, ?), floor_time = max(floor_time, ?), tags = tags - ?";
    this.#sql(statement, last.stale, last.stale_time, gone);
  }

  #changesAfter(cursor: Cursor): Changes {
    const start = this.deployments.see(cursor.deployment, (builtAt) => this.#epochBefore(builtAt - BUILD_CLOCK_MARGIN));
    const { identity, epoch, floor } = this.state;
    const since = cursor.ledger === identity ? cursor.epoch : start;
    const marks = since < epoch ? this.#marksAfter(since) : [];
    return { ledger: identity, epoch, floor, start, marks, age: 0, isBusy: this.#clock.now() < this.#load.busyUntil };
  }

  #marksAfter(epoch: number): Mark[] {
    const rows = this.#sql<TagRow>("SELECT * FROM tags WHERE stale > ? ORDER BY stale", epoch);
    return rows.map((row) => [row.tag, row.stale, row.expired, row.expires_at]);
  }

  /** An epoch that is earlier than every mark made since `time`. */
  #epochBefore(time: number): number {
    const { epoch, floor_time } = this.state;
    if (floor_time >= time) return 0;
    const [row] = this.#sql<{ first: number | null }>(
      "SELECT min(CASE WHEN expired_time >= ?1 THEN expired ELSE stale END) AS first FROM tags WHERE stale_time >= ?1",
      time,
    );
    return row?.first ? row.first - 1 : epoch;
  }

  #count(reads: number): void {
    const now = this.#clock.now();
    if (now - this.#load.since >= 1000) this.#load = { ...this.#load, since: now, reads: 0 };
    this.#load.reads += reads;
    if (this.#load.reads > BUSY_READS_PER_SECOND) this.#load.busyUntil = now + BUSY_FOR;
  }
}
