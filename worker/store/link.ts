import type { Gathered, LeaseAnswer, LeaseRequest, Reads, Release, Wish } from "../ledger/messages.ts";
import type { Demand, LedgerLink } from "../ledger/replica.ts";
import type { Entry } from "./entry.ts";

/** What one isolate tells the others in its location about the ledger. */
export interface Beacon {
  ledger: string;
  epoch: number;
  /** How old that knowledge was when it was written. */
  age: number;
}

/** All I/O of the cache, for one request. Any call may fail or never answer. */
export interface Link extends LedgerLink {
  /** How current the replica must be. Absent if nothing can invalidate, so that no request waits for the ledger. */
  readonly demand: Demand | undefined;
  /** For how many milliseconds an entry may still be served after another has replaced it. */
  readonly bound: number;
  /** The data that this request has read. It goes to KV only beside a page that does. */
  dataRead?: Set<Entry>;
  /** The data that came with the lease on a page. That was its render's far trip. */
  leaseTrip?: { gathered: Gathered; askedAt: number };
  /** When this request last met its demand by asking. */
  provenAt?: number;
  /** As `waitUntil`, for work that runs no code of the app, and so need not keep its connections open. */
  linger?(work: Promise<unknown>): void;
  readPrerendered(key: string): Promise<Uint8Array | undefined>;
  readKv(key: string): Promise<Uint8Array | undefined>;
  writeKv(key: string, bytes: Uint8Array, seconds: number): Promise<void>;
  acquire(request: LeaseRequest): Promise<LeaseAnswer & { relay?: string }>;
  /** In milliseconds: how long `acquire` should take, if that can be told. */
  acquireTime?(): number;
  /** Whether a render that has made its far trip must not ask the lease objects again. */
  limitsTrips?(): boolean;
  gather?(name: string, wish: Wish): Promise<Gathered>;
  noteReads?(name: string, reads: Reads): Promise<void>;
  /** `relay` is the one that granted the lease, if one did. */
  release(release: Release, relay?: string): Promise<void>;
  /** The Cache API, which is free, and which only this location sees. It may keep nothing. */
  readNear(key: string): Promise<Uint8Array | undefined>;
  writeNear(key: string, bytes: Uint8Array, seconds: number): Promise<void>;
  readBeacon(): Promise<Beacon | undefined>;
  writeBeacon(beacon: Beacon): Promise<void>;
}
