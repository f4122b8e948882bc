import { type Envelope, evaluateEnvelope, SCHEMA_VERSION } from "../../protocol/envelope.ts";
import type { Deployment, List } from "../ledger/messages.ts";
import { sharedNameOf } from "../ledger/names.ts";
import { Replica } from "../ledger/replica.ts";
import { within } from "../platform/clock.ts";
import { Memory } from "../platform/memory.ts";
import { fits, type Variables } from "../platform/variables.ts";
import { BUILT_ID, type Entry, openEntry } from "./entry.ts";
import type { Link } from "./link.ts";
import { epochIn, judge, type Verdict } from "./verdict.ts";

const KV_DEADLINE = 3000;
/** KV answers within this time what it has read lately. */
export const HOT_KV_TRIP = 10;
const LIST_BYTES = 1024 * 1024;
/** The decoded head, and the objects around it. */
const ENTRY_OVERHEAD = 4096;

export interface Named {
  key: string;
  /** Other deployments share it. */
  isLasting?: boolean;
}

/** What one isolate holds: its entries, and its replica of the ledger. All of it is plain data. */
export class Shelf {
  readonly replica: Replica;
  /** The fills that requests of this isolate have under way. */
  readonly flights = new Map<string, { startedAt: number; entry: Promise<Entry | undefined> }>();
  /** The searches for a later entry that they have under way. */
  readonly looks = new Map<string, { startedAt: number; entry: Promise<Entry | undefined> }>();
  /** When an entry was last known to be the latest of its key. */
  readonly latestAt = new WeakMap<Entry, number>();
  /** Data that was made here and is worth a write to KV, with its name there. */
  readonly unwritten = new WeakMap<Entry, string>();
  /** The lists of data that it has fetched or added to, and null for those that did not exist. */
  readonly lists = new Memory<{ list: List | null; at: number }>(LIST_BYTES);
  /** How long KV last took for a key that it had not read lately, in milliseconds. */
  kvTrip: number | undefined;
  variables: Variables | undefined;
  /** When a stale entry whose replacement failed may be tried again. */
  readonly retryAt = new WeakMap<Entry, number>();
  readonly memory: Memory<Entry>;
  readonly deployment: Deployment;

  constructor(deployment: Deployment, memoryLimit: number) {
    this.deployment = deployment;
    this.replica = new Replica(deployment);
    this.memory = new Memory(memoryLimit);
  }

  envelope(rootBoundaryId: string, renderEpoch: number): Envelope {
    const { version: deploymentVersion, graphVersion } = this.deployment;
    return { schemaVersion: SCHEMA_VERSION, graphVersion, deploymentVersion, rootBoundaryId, renderEpoch };
  }

  judge(entry: Entry, now: number, pathTags?: readonly number[]): Verdict {
    const { marks } = this.replica;
    const verdict = judge(entry, marks, now, pathTags);
    if (verdict.state !== "expired" && !this.#fits(entry)) {
      return { state: this.#isUsable(entry) ? "stale" : "expired", reason: "variables" };
    }
    // So an entry in use outlives the ledger's forgetting of older marks.
    if (verdict.state === "fresh" && entry.ledger === marks.ledger) entry.provenEpoch = marks.epoch;
    return verdict;
  }

  /** Holds `entry`, unless a later render is held already. Gives the one that is held. */
  keep(entry: Entry): Entry {
    const held = this.memory.get(entry.key);
    if (held && this.later(held, entry) === held) return held;
    this.memory.set(entry.key, entry, entry.bytes.length + 2 * entry.key.length + ENTRY_OVERHEAD);
    return entry;
  }

  /** Of two renders of one key, the one to go on with. */
  later(first: Entry | undefined, second: Entry): Entry {
    if (!first || first.id === second.id) return first ?? second;
    const { marks } = this.replica;
    if (this.#isUsable(first) !== this.#isUsable(second)) return this.#isUsable(first) ? first : second;
    const rank = (entry: Entry) => (entry.ledger === "" || entry.ledger === marks.ledger ? epochIn(marks, entry) : -1);
    if (marks.ledger !== "" && rank(first) !== rank(second)) return rank(first) > rank(second) ? first : second;
    // The clock of the machine that built may be ahead.
    const timeOf = (entry: Entry) => (entry.id === BUILT_ID ? 0 : entry.createdAt);
    return timeOf(first) > timeOf(second) ? first : second;
  }

  /** Undefined unless the bytes are whole, and were written for this key by a deployment whose entries count. */
  async open(link: Link, { key, isLasting }: Named, bytes: Uint8Array | undefined): Promise<Entry | undefined> {
    const entry = bytes && (await openEntry(bytes));
    if (entry?.key !== key || !this.#isUsable(entry)) return undefined;
    const { verdict } = evaluateEnvelope(entry.envelope, this.envelope(entry.envelope.rootBoundaryId, 0));
    if (verdict === "compatible") return this.keep(entry);
    if (!isLasting || entry.envelope.schemaVersion !== SCHEMA_VERSION) return undefined;
    // Without a ledger's name its epochs would count from our start, which is not its own.
    const epoch = entry.ledger === "" ? 0 : entry.oldestEpoch;
    if (!(await this.replica.reachBack(link, epoch))) return undefined;
    if (entry.ledger === "") entry.ledger = this.replica.marks.ledger;
    return this.keep(entry);
  }

  async loadPrerendered(link: Link, key: string): Promise<Entry | undefined> {
    return this.open(link, { key }, await link.readPrerendered(key));
  }

  async loadFromKv(link: Link, named: Named): Promise<Entry | undefined> {
    try {
      const [name, startedAt] = [await this.sharedName(named), link.clock.now()];
      const bytes = await within(link.clock, KV_DEADLINE, link.readKv(name));
      if (link.clock.now() - startedAt > HOT_KV_TRIP) this.kvTrip = link.clock.now() - startedAt;
      return await this.open(link, named, bytes);
    } catch (error) {
      link.report("KV", error);
      return undefined;
    }
  }

  sharedName({ key, isLasting }: Named): Promise<string> {
    return sharedNameOf(key, this.deployment.version, isLasting);
  }

  /** The build may have had what the Worker lacks, so its entries stay until others have been rendered. */
  #isUsable(entry: Entry): boolean {
    return entry.variables?.names === undefined || this.#fits(entry);
  }

  #fits(entry: Entry): boolean {
    const { variables } = this;
    if (variables && entry.variables && entry.fitted !== variables && !fits(variables.all, entry.variables))
      return false;
    entry.fitted = variables;
    return true;
  }
}
