import { within } from "../platform/clock.ts";
import { Memory } from "../platform/memory.ts";
import { Copy } from "./copy.ts";
import { Home } from "./home.ts";
import type { Changes, Deployment, News, Read } from "./messages.ts";
import { type LedgerLink, Replica } from "./replica.ts";
import type { Sql } from "./sql.ts";

const MAX_DEPLOYMENTS = 8;
/** Keeps all relays together below what the ledger can answer. */
const EXACT_READ_GAP = 125;
/** While it is asked, a relay makes sure this often that it can still reach the ledger. */
const RENEW_AFTER = 10_000;
const LEDGER_DEADLINE = 2500;
/** The object may wake on a machine with another clock. */
const CLOCK_MARGIN = 10_000;
/** Each change of `trustedUntil` is a row written, which is billed. */
const TRUST_PRECISION = 60_000;
/** Being told more often than this between two reads costs more than it saves. */
const MAX_UNREAD = 20;
const CROWDED_READS_PER_SECOND = 150;
/** So many readers of each relay may go round it at one time. All of them together cannot overload a lease object. */
const DIRECT = { readers: 6, milliseconds: 5000 };

/** Answers the isolates of one region from a copy of the ledger, which the ledger keeps up to date. */
export class Relay {
  readonly #link: LedgerLink;
  readonly #copy: Copy;
  readonly #home: Home;
  /** For each deployment, the one read at a time by which the ledger also sees it. */
  readonly #readers = new Memory<Replica>(MAX_DEPLOYMENTS);
  /** Each is passed on to one reader only, or all would rush to claim it. */
  readonly #archivesDue = new Set<string>();
  /** Known once a reader has said that a trusted copy will do. */
  #name: string | undefined;
  #region: string | undefined;
  /** How often trust was given up. An answer that was under way meanwhile must not bring it back. */
  #breaks = 0;
  #unreported = 0;
  #load = { since: 0, reads: 0 };
  /** When the last few reads arrived. */
  readonly #readTimes: number[] = Array(DIRECT.readers).fill(-Infinity);

  constructor(sql: Sql, link: LedgerLink) {
    this.#copy = new Copy(sql);
    this.#home = new Home(sql);
    this.#link = { ...link, readLedger: (read) => this.#readLedger(link, read.deployment) };
  }

  async read(read: Read): Promise<Changes> {
    const { deployment, maxAge } = read;
    const now = this.#link.clock.now();
    this.#name ??= read.relay;
    this.#region ??= read.region;
    // Readers of the first release go to the ledger itself unless it is busy, so it must learn their whole load.
    if (read.relay === undefined) this.#unreported++;
    if (now - this.#load.since >= 1000) this.#load = { since: now, reads: 0 };
    const isCrowded = ++this.#load.reads > CROWDED_READS_PER_SECOND;
    const isQuiet = now - this.#readTimes.shift()! >= DIRECT.milliseconds;
    this.#readTimes.push(now);
    this.#copy.change({ unread: 0 });

    const reader = this.#readers.get(deployment.version) ?? new Replica(deployment);
    this.#readers.set(deployment.version, reader, 1);
    const isVouched = this.#canVouch(read, now);
    if (isVouched && now - reader.askedAt >= RENEW_AFTER) void reader.refresh(this.#link);
    const isKnown = this.#copy.startOf(deployment.version) !== undefined;
    const isProven =
      isVouched || (await reader.prove(this.#link, { maxAge: isKnown ? maxAge : 0, gap: EXACT_READ_GAP }));
    const start = this.#copy.startOf(deployment.version);
    if (!isProven || start === undefined) throw new Error("The relay cannot reach the ledger.");

    const { ledger, epoch, floor } = this.#copy.state;
    return {
      ledger,
      epoch,
      floor,
      start,
      marks: this.#copy.marksAfter(read.ledger === ledger ? read.epoch : start),
      age: isVouched ? 0 : Math.max(0, now - reader.asOf),
      isBusy: reader.isBusy,
      isArchiveDue: this.#archivesDue.delete(deployment.version),
      isVouched,
      isCrowded,
      directFor: isQuiet ? DIRECT.milliseconds : 0,
      isWhole: true,
      home: this.#home.region,
    };
  }

  /** Takes in the ledger's news, and says whether it wants more. */
  hear(news: News): boolean {
    const { ledger, epoch, unread } = this.#copy.state;
    const fits = news.ledger === ledger && news.from <= epoch;
    if (fits) this.#copy.apply(news);
    const stays = fits && !news.isLast && unread < MAX_UNREAD;
    if (stays) this.#copy.change({ unread: unread + 1 });
    else this.#distrust();
    return stays;
  }

  #canVouch({ relay, deployment, ledger, epoch, maxAge, atLeast }: Read, now: number): boolean {
    const own = this.#copy.state;
    if (relay === undefined || now >= own.trustedUntil || this.#copy.startOf(deployment.version) === undefined)
      return false;
    const isReaderAhead = ledger !== "" && (ledger !== own.ledger || epoch > own.epoch);
    return !isReaderAhead && (atLeast === undefined ? maxAge > 0 : atLeast <= own.epoch);
  }

  #distrust(): void {
    this.#breaks++;
    this.#copy.change({ trustedUntil: 0 });
  }

  async #readLedger(link: LedgerLink, deployment: Deployment): Promise<Changes> {
    const [copy, startedAt, breaks] = [this.#copy, link.clock.now(), this.#breaks];
    const { ledger, epoch } = copy.state;
    const [weight, follower, region] = [this.#unreported || 1, this.#name, this.#region];
    const read = { deployment, ledger, epoch, maxAge: 0, weight, follower, region };
    this.#unreported = 0;
    const changes = await within(link.clock, LEDGER_DEADLINE, link.readLedger(read)).catch((error) => {
      this.#distrust();
      throw error;
    });
    if (changes.ledger !== copy.state.ledger) copy.restart(changes.ledger);
    // To a stranger the ledger gives the marks from a deployment's start on, and the copy needs them all.
    if (changes.ledger !== ledger && changes.start > 0) return this.#readLedger(link, deployment);

    copy.apply(changes);
    if (changes.home) this.#home.settle(changes.home);
    copy.noteStart(deployment.version, changes.start);
    if (changes.isArchiveDue) this.#archivesDue.add(deployment.version);
    const trustedUntil = startedAt + (changes.trustFor ?? 0) - CLOCK_MARGIN;
    // A ledger of the first release tells nobody.
    if (read.follower !== undefined && changes.trustFor === undefined) this.#distrust();
    else if (changes.trustFor && breaks === this.#breaks && trustedUntil - copy.state.trustedUntil > TRUST_PRECISION) {
      copy.change({ trustedUntil });
    }
    return { ...changes, marks: [] };
  }
}
