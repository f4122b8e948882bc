import { builtAt, deploymentVersion, graphVersion, label, memoryLimit, privatePrefix } from "virtual:selvage/app";
import { findInPack, packOf } from "../../protocol/cache/pack.ts";
import { SCHEMA_VERSION } from "../../protocol/envelope.ts";
import { PREVIEW_VARIABLE } from "../../protocol/preview.ts";
import { assetsOf, kvOf, leasesOf, relayNamed } from "../ledger/bindings.ts";
import type { LeaseRequest, Read, Reads, Release, Wish } from "../ledger/messages.ts";
import type { Place } from "../ledger/names.ts";
import type { Demand } from "../ledger/replica.ts";
import { type Objects, Ways } from "../ledger/ways.ts";
import { plan } from "../platform/cache-plan.ts";
import { systemClock } from "../platform/clock.ts";
import { invalidationSeconds, isStrict, limitsFarTrips, ownerSecret } from "../platform/settings.ts";
import { Variables } from "../platform/variables.ts";
import { presentedEpoch } from "../request/epoch-cookie.ts";
import type { Invocation, Scope } from "../request/scope.ts";
import type { Beacon, Link } from "./link.ts";
import { BEACON_SECONDS } from "./proof.ts";
import { Shelf } from "./shelf.ts";

/** So a made-up epoch costs an isolate at most four reads a second. */
const CATCH_UP_GAP = 250;
const REPORT_GAP = 10_000;
const NEAR_URL = "https://selvage.invalid/";
const BEACON_URL = `${NEAR_URL}ledger/${deploymentVersion}`;

export const shelf = new Shelf(
  { version: deploymentVersion, graphVersion, schemaVersion: SCHEMA_VERSION, builtAt, label },
  memoryLimit,
);

const links = new WeakMap<Invocation, Link>();
const reportedAt = new Map<string, number>();
const ways = new Ways();
let lastEnv: unknown;

/** The cache's I/O for the request that `scope` belongs to. */
export function linkOf({ invocation, visit }: Scope): Link {
  let link = links.get(invocation);
  if (!link) useLink(invocation, (link = new PlatformLink(invocation, visit?.request)));
  // An isolate can outlive a change of its variables.
  if (link instanceof PlatformLink && invocation.env !== lastEnv)
    shelf.variables = new Variables((lastEnv = invocation.env));
  return link;
}

export function useLink(invocation: Invocation, link: Link): void {
  links.set(invocation, link);
}

function demandOf({ env }: Invocation, maxAge: number, headers: Headers | undefined): Demand | undefined {
  if (plan?.canInvalidate === false && !ownerSecret(env)) return undefined;
  return { maxAge, atLeast: headers && presentedEpoch(headers), gap: maxAge === 0 ? 0 : CATCH_UP_GAP };
}

class PlatformLink implements Link {
  readonly clock = systemClock;
  readonly demand: Demand | undefined;
  readonly bound: number;
  readonly #request: Request | undefined;
  readonly #invocation: Invocation;
  readonly #env: Invocation["env"];

  constructor(invocation: Invocation, request: Request | undefined) {
    this.bound = invalidationSeconds(invocation.env) * 1000;
    this.demand = demandOf(invocation, this.bound, request?.headers);
    this.#request = request;
    this.#invocation = invocation;
    this.#env = invocation.env;
  }

  waitUntil(work: Promise<unknown>): void {
    this.#invocation.waitUntil(work);
  }

  linger(work: Promise<unknown>): void {
    (this.#invocation.uncountedWaitUntil ?? this.#invocation.waitUntil)(work);
  }

  report(part: string, error: unknown): void {
    if (Date.now() - (reportedAt.get(part) ?? 0) < REPORT_GAP) return;
    reportedAt.set(part, Date.now());
    console.warn(`selvage: the cache could not use ${part}, and renders instead.`, error);
  }

  async readLedger(read: Read) {
    const changes = await ways.read(this.#objects(), read, isStrict(this.#env));
    if (changes.isArchiveDue && plan && this.#usesKv) {
      const archiving = import("../archive/write-archive.ts").then(({ writeArchive }) => writeArchive(this.#env));
      this.waitUntil(
        archiving.catch((error) => console.warn("selvage: the client files are not archived yet.", error)),
      );
    }
    return changes;
  }

  acquire(request: LeaseRequest) {
    return ways.acquire(this.#objects(), request);
  }

  acquireTime() {
    return ways.leaseTrip;
  }

  limitsTrips() {
    return ways.isFar && limitsFarTrips(this.#env);
  }

  gather(name: string, wish: Wish) {
    return ways.gather(this.#objects(), name, wish);
  }

  noteReads(name: string, reads: Reads) {
    return ways.noteReads(this.#objects(), name, reads);
  }

  release(release: Release, relay?: string) {
    return ways.release(this.#objects(), release, relay);
  }

  #objects(): Objects {
    const env = this.#env;
    ways.place = (this.#request?.cf as Place | undefined) ?? ways.place;
    return {
      clock: systemClock,
      relay: (name) => relayNamed(env, name),
      leases: (key, home) => leasesOf(env, key, home),
    };
  }

  async readPrerendered(key: string) {
    const response = await assetsOf(this.#env).fetch(`https://assets.invalid${privatePrefix}/${packOf(key)}`);
    const pack = new Uint8Array(await response.arrayBuffer());
    if (response.status === 404) return undefined;
    if (!response.ok) throw new Error(`The assets answered ${response.status} for a prerendered page.`);
    return findInPack(pack, key);
  }

  /** A preview need have no KV. */
  get #usesKv(): boolean {
    return this.#env.SELVAGE_CACHE !== undefined || this.#env[PREVIEW_VARIABLE] === undefined;
  }

  async readKv(key: string) {
    const bytes = this.#usesKv && (await kvOf(this.#env).get(key, "arrayBuffer"));
    return bytes ? new Uint8Array(bytes) : undefined;
  }

  async writeKv(key: string, bytes: Uint8Array, seconds: number) {
    if (this.#usesKv) await kvOf(this.#env).put(key, bytes, { expirationTtl: seconds });
  }

  async readNear(key: string) {
    return (await (await caches.open("selvage")).match(NEAR_URL + key))?.bytes();
  }

  async writeNear(key: string, bytes: Uint8Array, seconds: number) {
    const response = new Response(bytes, { headers: { "cache-control": `max-age=${seconds}` } });
    await (await caches.open("selvage")).put(NEAR_URL + key, response);
  }

  async readBeacon() {
    return (await (await caches.open("selvage")).match(BEACON_URL))?.json<Beacon>();
  }

  async writeBeacon(beacon: Beacon) {
    const response = Response.json(beacon, { headers: { "cache-control": `max-age=${BEACON_SECONDS}` } });
    await (await caches.open("selvage")).put(BEACON_URL, response);
  }
}
