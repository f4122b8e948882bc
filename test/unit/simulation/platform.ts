import type { Beacon } from "../../../worker/store/link.ts";
import { Leases } from "../../../worker/ledger/leases.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import type { LeaseRequest, Read } from "../../../worker/ledger/messages.ts";
import { LEDGER_NAME, leaseShardOf } from "../../../worker/ledger/names.ts";
import { Relay } from "../../../worker/ledger/relay.ts";
import { openSql } from "../../support/sqlite.ts";
import type { World } from "./time.ts";

const KV_LAG = 60_000;

/** Cloudflare at its least kind: KV that lags and refuses, and objects that are far away and restart. */
export class Platform {
  /** The chance of each fault, for each call. */
  faults = 0;
  /** The most calls that one object got within a second. */
  peak = { calls: 0, object: "" };
  #world: World;
  #maxTags: number;
  #hasCacheApi: boolean;
  #kv = new Map<string, { bytes: Uint8Array; at: number }>();
  #kvCaches = new Map<string, { bytes?: Uint8Array; at: number }>();
  #beacons = new Map<string, { beacon: Beacon; until: number }>();
  #storage = new Map();
  #objects = new Map();
  #calls = new Map<string, number[]>();

  constructor(world: World, { maxTags, hasCacheApi }: { maxTags: number; hasCacheApi: boolean }) {
    this.#world = world;
    this.#maxTags = maxTags;
    this.#hasCacheApi = hasCacheApi;
  }

  #fails = () => this.#world.chance(this.faults);
  #travel = () => this.#world.sleep(this.#fails() ? this.#world.between(500, 5000) : this.#world.between(5, 120));

  async readKv(location: number, key: string) {
    await this.#travel();
    if (this.#fails()) throw new Error("KV GET failed: 500");
    let cached = this.#kvCaches.get(`${location} ${key}`);
    // A miss is cached like a hit.
    if (!cached || this.#world.time - cached.at > KV_LAG) {
      this.#kvCaches.set(`${location} ${key}`, (cached = { bytes: this.#kv.get(key)?.bytes, at: this.#world.time }));
    }
    if (!cached.bytes || !this.#fails()) return cached.bytes;
    if (this.#world.chance(0.3)) return this.#world.pick([...this.#kv.values()]).bytes;
    const at = Math.floor(this.#world.between(0, cached.bytes.length));
    return this.#world.chance(0.5) ? cached.bytes.slice(0, at) : cached.bytes.with(at, cached.bytes[at]! ^ 1);
  }

  /** Writes travel for differing times, so they land out of order. */
  async writeKv(key: string, bytes: Uint8Array) {
    await this.#travel();
    if (this.#fails() || this.#world.time - (this.#kv.get(key)?.at ?? 0) < 1000) throw new Error("KV PUT failed: 429");
    this.#kv.set(key, { bytes, at: this.#world.time });
  }

  async readBeacon(name: string) {
    const held = this.#beacons.get(name);
    return held && this.#world.time < held.until ? held.beacon : undefined;
  }

  async writeBeacon(name: string, beacon: Beacon) {
    if (this.#hasCacheApi)
      this.#beacons.set(name, { beacon, until: this.#world.time + this.#world.between(1000, 2000) });
  }

  ledger = <Result>(work: (ledger: Ledger) => Result) =>
    this.#call(LEDGER_NAME, (sql) => new Ledger(sql(), this.#world.clock(), this.#maxTags), work);

  leases = <Result>(key: string, work: (leases: Leases) => Result) =>
    this.#call(leaseShardOf(key), (sql) => new Leases(sql(), this.#world.clock()), work);

  relay = <Result>(name: string, work: (relay: Relay) => Result) => {
    const make = () =>
      new Relay({
        clock: this.#world.clock(),
        waitUntil() {},
        report() {},
        readLedger: (read: Read) => this.ledger((ledger) => ledger.read(read)),
        acquire: (request: LeaseRequest) => this.leases(request.key, (leases) => leases.acquire(request)),
      });
    return this.#call(name, make, work);
  };

  async #call<Instance, Result>(name: string, make: (sql) => Instance, work: (instance: Instance) => Result) {
    await this.#travel();
    this.#count(name);
    if (this.#fails()) throw Object.assign(new Error("Durable Object is overloaded"), { overloaded: true });
    if (this.#world.chance(this.faults / 4)) this.#objects.delete(name);
    const sql = () => this.#storage.get(name) ?? this.#storage.set(name, openSql()).get(name);
    const instance = this.#objects.get(name) ?? this.#objects.set(name, make(sql)).get(name);
    const result = await work(instance);
    await this.#travel();
    // The work was done, and only the reply is lost.
    if (this.#fails() || this.#objects.get(name) !== instance) throw new Error("Network connection lost");
    return result;
  }

  #count(name: string) {
    const times = this.#calls.get(name) ?? this.#calls.set(name, []).get(name)!;
    times.push(this.#world.time);
    while (times[0]! <= this.#world.time - 1000) times.shift();
    if (times.length > this.peak.calls) this.peak = { calls: times.length, object: name };
  }
}
