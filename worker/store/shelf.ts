import { type Envelope, evaluateEnvelope, SCHEMA_VERSION } from "../../protocol/envelope.ts";
import type { Deployment } from "../ledger/messages.ts";
import { Replica } from "../ledger/replica.ts";
import { within } from "../platform/clock.ts";
import { Memory } from "../platform/memory.ts";
import { sha256 } from "../platform/sha256.ts";
import { type Entry, openEntry } from "./entry.ts";
import type { Link } from "./link.ts";
import { epochIn, judge, type Verdict } from "./verdict.ts";

const KV_DEADLINE = 3000;
/** The decoded head, and the objects around it. */
const ENTRY_OVERHEAD = 4096;

/** What one isolate holds: its entries, and its replica of the ledger. All of it is plain data. */
export class Shelf {
  readonly replica: Replica;
  /** The fills that requests of this isolate have under way. */
  readonly flights = new Map<string, { startedAt: number; entry: Promise<Entry | undefined> }>();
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
    // So an entry in use outlives the ledger's forgetting of older marks.
    if (verdict.state === "fresh" && entry.ledger === marks.ledger) entry.provenEpoch = marks.epoch;
    return verdict;
  }

  /** Holds `entry`, unless a later render is held already. Gives the one that is held. */
  keep(entry: Entry): Entry {
    const held = this.memory.get(entry.key);
    if (held && (held.id === entry.id || this.#isLater(held, entry))) return held;
    this.memory.set(entry.key, entry, entry.bytes.length + 2 * entry.key.length + ENTRY_OVERHEAD);
    return entry;
  }

  /** Undefined unless the bytes are whole, and were written for this key by this deployment. */
  async open(key: string, bytes: Uint8Array | undefined): Promise<Entry | undefined> {
    const entry = bytes && (await openEntry(bytes));
    if (entry?.key !== key) return undefined;
    const { verdict } = evaluateEnvelope(entry.envelope, this.envelope(entry.envelope.rootBoundaryId, 0));
    return verdict === "compatible" ? this.keep(entry) : undefined;
  }

  async loadPrerendered(link: Link, key: string): Promise<Entry | undefined> {
    return this.open(key, await link.readPrerendered(key));
  }

  async loadFromKv(link: Link, key: string): Promise<Entry | undefined> {
    try {
      return await this.open(key, await within(link.clock, KV_DEADLINE, link.readKv(await this.sharedName(key))));
    } catch (error) {
      link.report("KV", error);
      return undefined;
    }
  }

  /** The key in KV and at the leases. It is short whatever the URL, and differs for each deployment. */
  async sharedName(key: string): Promise<string> {
    return `entry:${this.deployment.version}:${await sha256(key)}`;
  }

  #isLater(first: Entry, second: Entry): boolean {
    const { marks } = this.replica;
    const rank = (entry: Entry) => (entry.ledger === "" || entry.ledger === marks.ledger ? epochIn(marks, entry) : -1);
    if (marks.ledger !== "" && rank(first) !== rank(second)) return rank(first) > rank(second);
    return first.createdAt > second.createdAt;
  }
}
