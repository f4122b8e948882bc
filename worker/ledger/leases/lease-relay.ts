import { type Clock, within } from "../../platform/clock.ts";
import { Memory } from "../../platform/memory.ts";
import { Home } from "../home.ts";
import type { Gathered, Handoff, LeaseAnswer, LeaseRequest, Reads, Release, Wish } from "../messages.ts";
import type { Sql } from "../sql.ts";
import { FAR_DEADLINE, ListRelay } from "./list-relay.ts";
import { LEASE_TIME, Turns } from "./turns.ts";

const HANDOFF_BYTES = 16 * 1024 * 1024;
const MAX_LOOKS = 10_000;
const HOME_DEADLINE = 1000;

/** What a relay passes on, and what an isolate may ask a lease object itself. */
export interface LeaseCalls {
  acquire(request: LeaseRequest): Promise<LeaseAnswer>;
  gather(name: string, wish: Wish): Promise<Gathered>;
  noteReads(name: string, reads: Reads[]): Promise<void>;
}

export interface LeaseRelayLink {
  clock: Clock;
  leases(name: string, home: string | undefined): LeaseCalls;
  settleHome(region: string): Promise<string>;
}

const hastyLine = (key: string) => `${key} in haste`;

/** Stands between a region's isolates and the lease objects, and asks those once for all of them. */
export class LeaseRelay {
  readonly #link: LeaseRelayLink;
  readonly #turns: Turns;
  readonly #handoffs = new Memory<Handoff & { askedAt: number }>(HANDOFF_BYTES);
  /** What a lease object last said was the latest entry of a key. */
  readonly #looks = new Memory<{ latest: string | undefined; askedAt: number }>(MAX_LOOKS);
  readonly #asking = new Map<string, Promise<LeaseAnswer>>();
  readonly #lists: ListRelay;
  readonly #home: Home;
  #settling: Promise<unknown> | undefined;

  constructor(sql: Sql, link: LeaseRelayLink) {
    this.#link = link;
    this.#turns = new Turns(link.clock);
    this.#home = new Home(sql);
    this.#lists = new ListRelay({
      clock: link.clock,
      gather: async (name, wish) => this.#hold(link.clock.now(), await this.#leasesOf(name).gather(name, wish)),
      noteReads: async (name, reads) => this.#leasesOf(name).noteReads(name, reads),
    });
  }

  /** `region` is this relay's own. A caller of an earlier release gives none. */
  async acquire(request: LeaseRequest, region?: string): Promise<LeaseAnswer> {
    const home = await this.#findHome(region);
    return { ...(await this.#answer(request)), home };
  }

  async gather(name: string, wish: Wish, region: string): Promise<Gathered> {
    const home = await this.#findHome(region);
    return { ...(await this.#lists.gather(name, wish)), home };
  }

  async noteReads(name: string, reads: Reads[], region: string): Promise<void> {
    await this.#findHome(region);
    await this.#lists.noteReads(name, reads);
  }

  /** Ends a lease that this relay granted. */
  release({ key, token, entry }: Release): void {
    // Only a lease object can say that an entry is the latest.
    if (entry) this.#handoffs.set(key, { ...entry, askedAt: 0 }, entry.bytes.length);
    this.#turns.end(key, token, entry !== undefined);
  }

  /** Undefined while the ledger is away, or runs an earlier release. A lease object is then made near its first caller. */
  async #findHome(region: string | undefined): Promise<string | undefined> {
    if (this.#home.region !== undefined || region === undefined) return this.#home.region;
    await (this.#settling ??= within(this.#link.clock, HOME_DEADLINE, this.#link.settleHome(region))
      .then(
        (home) => this.#home.settle(home),
        () => {},
      )
      .finally(() => (this.#settling = undefined)));
    return this.#home.region;
  }

  #leasesOf(name: string): LeaseCalls {
    return this.#link.leases(name, this.#home.region);
  }

  async #answer(request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, rejected, haste, maxAge = 0 } = request;
    const arrivedAt = this.#link.clock.now();
    for (;;) {
      const held = this.#handoffs.get(key);
      if (held && !rejected.includes(held.id)) {
        return { kind: "entry", id: held.id, bytes: held.bytes, age: Math.max(0, arrivedAt - held.askedAt) };
      }
      const ended = this.#turns.endOf(key);
      if (ended) {
        if (await ended) continue;
        return { kind: "unshared" };
      }
      if (request.isRegional)
        return haste === "peek"
          ? { kind: "none" }
          : { kind: "granted", token: this.#turns.grant(key), isRegional: true };

      const look = haste && this.#looks.get(key);
      if (look && arrivedAt - look.askedAt < maxAge && (look.latest === undefined || rejected.includes(look.latest))) {
        return { kind: "none", latest: look.latest, age: Math.max(0, arrivedAt - look.askedAt) };
      }
      const line = haste ? hastyLine(key) : key;
      const asking = this.#asking.get(line);
      if (!asking || (haste && maxAge === 0)) return this.#ask(line, request);
      if ((await asking).kind === "unshared") return { kind: "unshared" };
    }
  }

  /** Keeps what was gathered for one isolate, since the others of a busy region will want the same. */
  #hold(askedAt: number, gathered: Gathered): Gathered {
    for (const { name, id, bytes } of gathered.entries.values()) {
      // What was made in this region may not have reached its lease object yet.
      if (this.#handoffs.get(name)?.askedAt === 0) continue;
      this.#handoffs.set(name, { id, bytes, askedAt: askedAt - gathered.age }, bytes.length + 200);
    }
    return gathered;
  }

  #ask(line: string, request: LeaseRequest): Promise<LeaseAnswer> {
    const { key, haste } = request;
    const { clock } = this.#link;
    const askedAt = clock.now();
    const asking = within(clock, haste ? FAR_DEADLINE : 2 * LEASE_TIME, this.#leasesOf(key).acquire(request))
      .then((answer) => {
        const entry = answer.kind === "entry" ? answer : answer.kind === "granted" && answer.aged;
        if (entry) this.#handoffs.set(key, { ...entry, askedAt }, entry.bytes.length + 200);
        if (answer.kind === "granted" && answer.gathered) this.#hold(askedAt, answer.gathered);
        const latest = answer.kind === "entry" ? answer.id : answer.latest;
        if (answer.age !== undefined) this.#looks.set(key, { latest, askedAt }, 1);
        return answer;
      })
      .finally(() => this.#asking.get(line) === asking && this.#asking.delete(line));
    this.#asking.set(line, asking);
    return asking;
  }
}
