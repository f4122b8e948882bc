import { builtAt, deploymentVersion, graphVersion, label, memoryLimit, privatePrefix } from "virtual:selvage/app";
import { findInPack, packOf } from "../../protocol/cache/pack.ts";
import { SCHEMA_VERSION } from "../../protocol/envelope.ts";
import { assetsOf, kvOf, leasesOf, ledgerOf, relayNamed } from "../ledger/bindings.ts";
import type { LeaseRequest, Read, Release } from "../ledger/messages.ts";
import { relayOf } from "../ledger/names.ts";
import type { Demand } from "../ledger/replica.ts";
import { plan } from "../platform/cache-plan.ts";
import { systemClock } from "../platform/clock.ts";
import { invalidationSeconds, ownerSecret } from "../platform/settings.ts";
import { presentedEpoch } from "../request/epoch-cookie.ts";
import type { Invocation, Scope } from "../request/scope.ts";
import type { Beacon, Link } from "./link.ts";
import { Shelf } from "./shelf.ts";

/** So a made-up epoch costs an isolate at most four reads a second. */
const CATCH_UP_GAP = 250;
const REPORT_GAP = 10_000;
const BEACON_URL = `https://selvage.invalid/ledger/${deploymentVersion}`;

export const shelf = new Shelf(
  { version: deploymentVersion, graphVersion, schemaVersion: SCHEMA_VERSION, builtAt, label },
  memoryLimit,
);

const links = new WeakMap<Invocation, Link>();
const reportedAt = new Map<string, number>();
let lot: number | undefined;

/** The cache's I/O for the request that `scope` belongs to. */
export function linkOf({ invocation, visit }: Scope): Link {
  let link = links.get(invocation);
  if (!link) useLink(invocation, (link = new PlatformLink(invocation, visit?.request.headers)));
  return link;
}

export function useLink(invocation: Invocation, link: Link): void {
  links.set(invocation, link);
}

function demandOf({ env }: Invocation, headers: Headers | undefined): Demand | undefined {
  if (plan?.canInvalidate === false && !ownerSecret(env)) return undefined;
  const maxAge = invalidationSeconds(env) * 1000;
  return { maxAge, atLeast: headers && presentedEpoch(headers), gap: maxAge === 0 ? 0 : CATCH_UP_GAP };
}

class PlatformLink implements Link {
  readonly clock = systemClock;
  readonly demand: Demand | undefined;
  readonly #invocation: Invocation;
  readonly #env: Invocation["env"];

  constructor(invocation: Invocation, headers: Headers | undefined) {
    this.demand = demandOf(invocation, headers);
    this.#invocation = invocation;
    this.#env = invocation.env;
  }

  waitUntil(work: Promise<unknown>): void {
    this.#invocation.waitUntil(work);
  }

  report(part: string, error: unknown): void {
    if (Date.now() - (reportedAt.get(part) ?? 0) < REPORT_GAP) return;
    reportedAt.set(part, Date.now());
    console.warn(`selvage: the cache could not use ${part}, and renders instead.`, error);
  }

  async readLedger(read: Read) {
    const relay = relayOf(shelf.replica, (lot ??= Math.random()));
    const changes = await (relay ? relayNamed(this.#env, relay) : ledgerOf(this.#env)).read(read);
    if (changes.isArchiveDue && plan) {
      const archiving = import("../archive/write-archive.ts").then(({ writeArchive }) => writeArchive(this.#env));
      this.waitUntil(
        archiving.catch((error) => console.warn("selvage: the client files are not archived yet.", error)),
      );
    }
    return changes;
  }

  async acquire(request: LeaseRequest) {
    const relay = relayOf(shelf.replica, (lot ??= Math.random()));
    return (relay ? relayNamed(this.#env, relay) : leasesOf(this.#env, request.key)).acquire(request);
  }

  async release(release: Release) {
    await leasesOf(this.#env, release.key).release(release);
  }

  async readPrerendered(key: string) {
    const response = await assetsOf(this.#env).fetch(`https://assets.invalid${privatePrefix}/${packOf(key)}`);
    const pack = new Uint8Array(await response.arrayBuffer());
    if (response.status === 404) return undefined;
    if (!response.ok) throw new Error(`The assets answered ${response.status} for a prerendered page.`);
    return findInPack(pack, key);
  }

  async readKv(key: string) {
    const bytes = await kvOf(this.#env).get(key, "arrayBuffer");
    return bytes ? new Uint8Array(bytes) : undefined;
  }

  async writeKv(key: string, bytes: Uint8Array, seconds: number) {
    await kvOf(this.#env).put(key, bytes, { expirationTtl: seconds });
  }

  async readBeacon() {
    return (await (await caches.open("selvage")).match(BEACON_URL))?.json<Beacon>();
  }

  async writeBeacon(beacon: Beacon) {
    const response = Response.json(beacon, { headers: { "cache-control": "max-age=1" } });
    await (await caches.open("selvage")).put(BEACON_URL, response);
  }
}
