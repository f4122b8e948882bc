// A Worker and an object may come from different releases. So these types only ever gain optional fields, and each
// side ignores the fields that it does not know.

export interface Deployment {
  version: string;
  graphVersion: string;
  schemaVersion: number;
  /** When the build began. */
  builtAt: number;
  /** The app's own name for the build. */
  label?: string;
}

/**
 * What the ledger knows about the tag with this hash. An entry from before the epoch `expired` must not be served.
 * One from before `stale` may be served while it is replaced, but only until the time `expiresAt`.
 */
export type Mark = [tag: number, stale: number, expired: number, expiresAt: number];

/** How far a reader has come. */
export interface Cursor {
  deployment: Deployment;
  ledger: string;
  epoch: number;
}

export interface Read extends Cursor {
  /** How many milliseconds old the answer may be. Only a relay makes use of that. */
  maxAge: number;
  /** How many reads this one stands for. */
  weight?: number;
}

export interface Changes {
  /** The ledger's random identity. */
  ledger: string;
  epoch: number;
  /** Marks up to this epoch have been forgotten. */
  floor: number;
  /** The epoch that the reader's prerendered entries start from. */
  start: number;
  /** Those after the cursor, or after `start` for a cursor of another ledger. Oldest first. */
  marks: Mark[];
  /** How old this knowledge was when the read arrived. */
  age: number;
  /** Readers should go through relays. */
  isBusy: boolean;
  /** The reader's deployment has yet to write, or to renew, its archive. */
  isArchiveDue?: boolean;
}

export interface Invalidation {
  tag: number;
  /** For how many seconds entries may still be served stale. */
  grace: number;
}

export interface LeaseRequest {
  /** Names the deployment too. */
  key: string;
  /** Ids of entries that the caller has seen and cannot use. */
  rejected: string[];
}

export interface Handoff {
  id: string;
  bytes: Uint8Array;
}

export type LeaseAnswer =
  | { kind: "granted"; token: string }
  | ({ kind: "entry" } & Handoff)
  /** The last holder had nothing to share, so waiting in turn would help nobody. */
  | { kind: "unshared" };

export interface Release {
  key: string;
  token: string;
  entry?: Handoff;
}
