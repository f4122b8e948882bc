import type { FollowerLink } from "../../../worker/ledger/followers.ts";
import { LeaseRelay } from "../../../worker/ledger/leases/lease-relay.ts";
import { Leases } from "../../../worker/ledger/leases/leases.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import { LEDGER_NAME, leaseShardOf, regionOfRelay } from "../../../worker/ledger/names.ts";
import { Relay } from "../../../worker/ledger/relay.ts";
import type { Sql } from "../../../worker/ledger/sql.ts";
import { openSql } from "../../support/sqlite.ts";
import { regionAt, roundTrip, tripToKv } from "./geography.ts";
import type { World } from "./time.ts";

const KV_LAG = 60_000;
const SLEEP_AFTER = 10_000;
const LEDGER_HOME = "enam";

interface Housed {
  home: string;
  sql: Sql;
  /** Absent while it sleeps. */
  instance?: unknown;
  /** Calls under way, to it or by it, and timers. */
  busy: number;
  since: number;
  calls: number[];
}

/** Cloudflare at its least kind: KV that lags and refuses, and objects that are far away, sleep and restart. */
export class Platform {
  /** The chance of each fault, for each call. */
  faults = 0;
  refusesWrites = false;
  /** No call passes between this region and the others. */
  cutOff: string | undefined;
  /** Objects that never answer. */
  dead = new Set<string>();
  /** The ledger takes its followers to have heard, and tells them nothing. */
  isMute = false;
  /** The most calls that one object got within a second. */
  peak = { calls: 0, object: "" };
  /** What Cloudflare bills. */
  used = { kvReads: 0, kvWrites: 0, calls: 0, objectSeconds: 0, rowsWritten: 0 };
  #world: World;
  #maxTags: number;
  #hasCacheApi: boolean;
  #kv = new Map<string, { bytes: Uint8Array; at: number; until: number }>();
  #kvCaches = new Map<string, { bytes?: Uint8Array; at: number }>();
  #cacheApi = new Map<string, { value: unknown; until: number }>();
  #objects = new Map<string, Housed>();
  #cancelAlarm = () => {};

  constructor(world: World, { maxTags, hasCacheApi }: { maxTags: number; hasCacheApi: boolean }) {
    this.#world = world;
    this.#maxTags = maxTags;
    this.#hasCacheApi = hasCacheApi;
  }

  #fails = () => this.#world.chance(this.faults);
  #travel = (milliseconds: number) => this.#world.sleep(this.#fails() ? this.#world.between(500, 5000) : milliseconds);

  async readKv(location: number, key: string) {
    const { time } = this.#world;
    this.used.kvReads++;
    let cached = this.#kvCaches.get(`${location} ${key}`);
    const isCached = cached !== undefined && time - cached.at <= KV_LAG;
    await this.#travel(isCached ? 5 : tripToKv(regionAt(location)));
    if (this.#fails()) throw new Error("KV GET failed: 500");
    const stored = this.#kv.get(key);
    // A miss is cached like a hit.
    if (!cached || !isCached) {
      this.#kvCaches.set(
        `${location} ${key}`,
        (cached = { bytes: stored && time < stored.until ? stored.bytes : undefined, at: time }),
      );
    }
    if (!cached.bytes || !this.#fails()) return cached.bytes;
    if (this.#world.chance(0.3)) return this.#world.pick([...this.#kv.values()]).bytes;
    const at = Math.floor(this.#world.between(0, cached.bytes.length));
    return this.#world.chance(0.5) ? cached.bytes.slice(0, at) : cached.bytes.with(at, cached.bytes[at]! ^ 1);
  }

  /** Writes travel for differing times, so they land out of order. */
  async writeKv(location: number, key: string, bytes: Uint8Array, seconds: number) {
    await this.#travel(tripToKv(regionAt(location)));
    const { time } = this.#world;
    if (this.refusesWrites || this.#fails() || time - (this.#kv.get(key)?.at ?? 0) < 1000)
      throw new Error("KV PUT failed: 429");
    this.used.kvWrites++;
    this.#kv.set(key, { bytes, at: time, until: time + seconds * 1000 });
  }

  async readNear<Value>(location: number, key: string) {
    const held = this.#cacheApi.get(`${location} ${key}`);
    return held && this.#world.time < held.until ? (held.value as Value) : undefined;
  }

  /** The cache counts in whole seconds. */
  async writeNear(location: number, key: string, value: unknown, seconds: number) {
    const until = this.#world.time + (seconds + this.#world.random()) * 1000;
    if (this.#hasCacheApi) this.#cacheApi.set(`${location} ${key}`, { value, until });
  }

  /** The ledger's way to its followers. */
  followerLink: FollowerLink = {
    tell: async (name, news) => this.isMute || this.relay(LEDGER_HOME, name, ({ reads }) => reads.hear(news)),
    remind: (milliseconds) => {
      this.#cancelAlarm();
      const ring = () =>
        void this.ledger(LEDGER_HOME, (it) => it.catchUp(this.followerLink)).catch(() =>
          this.followerLink.remind(2000),
        );
      this.#cancelAlarm = this.#world.after(milliseconds, ring);
    },
  };

  ledger<Result>(from: string, work: (ledger: Ledger) => Result) {
    const make = (own: Housed) => new Ledger(own.sql, this.#clockOf(own), this.#maxTags);
    return this.#call(from, LEDGER_NAME, LEDGER_HOME, make, work);
  }

  leases<Result>(from: string, key: string, work: (leases: Leases) => Result, home = from): Promise<Awaited<Result>> {
    const make = (own: Housed) =>
      new Leases(own.sql, {
        clock: this.#clockOf(own),
        readNews: (after) => this.ledger(own.home, (it) => it.newsAfter(after)),
        lookUp: (names) => this.leases(own.home, names[0]!, (it) => it.lookUp(names)),
      });
    return this.#call(from, leaseShardOf(key), home, make, work);
  }

  relay<Result>(from: string, name: string, work: (relay: { reads: Relay; leases: LeaseRelay }) => Result) {
    const make = (own: Housed) => {
      const clock = this.#clockOf(own);
      return {
        reads: new Relay(own.sql, {
          clock,
          waitUntil() {},
          report() {},
          readLedger: (read) => this.ledger(own.home, (it) => it.read(read)),
        }),
        leases: new LeaseRelay(own.sql, {
          clock,
          leases: (key, home) => ({
            acquire: (request) => this.leases(own.home, key, (it) => it.acquire(request), home),
            gather: (name, wish) => this.leases(own.home, key, (it) => it.gather(name, wish), home),
            noteReads: (name, reads) => this.leases(own.home, key, (it) => it.noteReads(name, reads), home),
          }),
          settleHome: (region) => this.ledger(own.home, (it) => it.home.settle(region)),
        }),
      };
    };
    return this.#call(from, name, regionOfRelay(name), make, work);
  }

  /** An object is billed, and stays awake, while it has a timer or a call. */
  #stayAwake(own: Housed) {
    if (own.busy++ === 0) own.since = this.#world.time;
    let isOver = false;
    return () => {
      if (isOver || ((isOver = true), --own.busy > 0)) return;
      this.used.objectSeconds += Math.max(this.#world.time - own.since, 1) / 1000;
      own.since = this.#world.time;
    };
  }

  #awake<Result>(own: Housed, work: Promise<Result>) {
    return work.finally(this.#stayAwake(own));
  }

  #clockOf(own: Housed) {
    return {
      now: () => this.#world.time,
      after: (milliseconds: number, callback: () => void) => {
        const end = this.#stayAwake(own);
        const cancel = this.#world.after(milliseconds, () => (end(), callback()));
        return () => (end(), cancel());
      },
    };
  }

  #house(name: string, home: string) {
    const plain = openSql();
    const changes = () => plain<{ count: number }>("SELECT total_changes() AS count")[0]!.count;
    const sql = ((text, ...values) => {
      if (text.startsWith("SELECT")) return plain(text, ...values);
      const [before, rows] = [changes(), plain(text, ...values)];
      // Each index is billed as a row too, and no table has more than two.
      this.used.rowsWritten += 3 * (changes() - before);
      return rows;
    }) as Sql;
    return this.#objects.set(name, { home, sql, busy: 0, since: 0, calls: [] }).get(name)!;
  }

  async #call<Instance, Result>(
    from: string,
    name: string,
    wish: string,
    make: (own: Housed) => Instance,
    work: (instance: Instance) => Result,
  ) {
    const own = this.#objects.get(name) ?? this.#house(name, wish);
    const isCut = () => this.dead.has(name) || (from === this.cutOff) !== (own.home === this.cutOff);
    const trip = roundTrip(from, own.home);
    const outward = Math.floor(trip / 10) * 5;
    await this.#travel(outward);
    if (isCut()) await new Promise(() => {});
    this.#count(name, own);
    if (this.#fails()) throw Object.assign(new Error("Durable Object is overloaded"), { overloaded: true });
    if (this.#world.chance(this.faults / 4) || (own.busy === 0 && this.#world.time - own.since > SLEEP_AFTER))
      own.instance = undefined;
    const instance = (own.instance ??= this.#start(own, make)) as Instance;
    const result = await this.#awake(own, (async () => work(instance))());
    await this.#travel(trip - outward);
    // The work was done, and only the reply is lost.
    if (this.#fails() || own.instance !== instance) throw new Error("Network connection lost");
    return result;
  }

  /** An instance that has been replaced can no longer reach its storage. */
  #start<Instance>(own: Housed, make: (own: Housed) => Instance) {
    let instance: Instance | undefined;
    const sql = ((text, ...values) =>
      instance === undefined || own.instance === instance || text.startsWith("SELECT")
        ? own.sql(text, ...values)
        : []) as Sql;
    instance = make(new Proxy(own, { get: (_, key) => (key === "sql" ? sql : own[key]) }));
    return instance;
  }

  #count(name: string, { calls }: Housed) {
    this.used.calls++;
    calls.push(this.#world.time);
    while (calls[0]! <= this.#world.time - 1000) calls.shift();
    if (calls.length > this.peak.calls) this.peak = { calls: calls.length, object: name };
  }
}
