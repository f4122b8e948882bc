// A Worker and an object may come from different releases. So these types only ever gain optional fields, and each
// side ignores the fields that it does not know.
import type { Reading } from "../platform/variables.ts";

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
  /** The name of the relay that is asked. With it, the relay may answer from a copy that the ledger keeps up to date. */
  relay?: string;
  /** Such a copy will do in spite of `maxAge`, if it has this epoch. */
  atLeast?: number;
  /** The name of a relay that asks the ledger to keep its copy up to date. */
  follower?: string;
  /** The region of the relay that is asked. */
  region?: string;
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
  /** For so many milliseconds the ledger will tell the follower of each invalidation. */
  trustFor?: number;
  /** A relay has answered from its copy, without asking. */
  isVouched?: boolean;
  /** Readers of this relay should spread over the others of its region. */
  isCrowded?: boolean;
  /** For so many milliseconds the reader may ask lease objects itself, since its relay has few others to ask for. */
  directFor?: number;
  /** `marks` reaches back to the cursor, even where that is before `start`. */
  isWhole?: boolean;
  /** The region of the lease objects. */
  home?: string;
  /** In the answer to an invalidation: the followers that did not confirm it in time. */
  unreached?: string[];
}

/** What the ledger tells a follower. */
export interface News extends Pick<Changes, "ledger" | "epoch" | "floor" | "marks"> {
  /** `marks` has all after this epoch. */
  from: number;
  /** No more will follow, so the copy must not be trusted. */
  isLast?: boolean;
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
  /** Answer "none" in place of waiting for another holder. "peek" also takes no lease. */
  haste?: "try" | "peek";
  /** With "try": if the latest entry seems due to be replaced, it may come together with the lease for that. */
  takesAged?: boolean;
  /** With `takesAged`: the epoch by which the caller will judge, if it knows yet. */
  epoch?: number;
  /** With `takesAged`: all of the caller's. */
  variables?: Reading;
  /** With `haste`: how many milliseconds old a relay's answer may be. */
  maxAge?: number;
  /** The relay answers from what it holds, or with a lease of its own. */
  isRegional?: boolean;
  /** The data that the caller would need to render. It comes with the lease. */
  wish?: Wish;
}

/** The keys of the data that some renders have read. */
export interface List {
  keys: string[];
  /** Those that more than one of them has read. */
  common: string[];
  /** Of the deployment that last changed it. */
  version: string;
  /** Its readers had too little in common, so until this time it names only that, and does not change. */
  crowdedUntil?: number;
}

/** The keys of the data that one render has read, or is likely to. */
export interface Reads {
  keys: string[];
  version: string;
  /** The kinds of key that all deployments share. */
  lastingKinds: string[];
}

export interface Wish extends Reads {
  /** The keys of lists that name more. */
  lists: string[];
  /** Less exact ones, which count only if the first of `lists` does not exist. */
  fallbacks: string[];
  /** A key that the caller asks for by itself. */
  except?: string;
}

export interface Gathered {
  lists: Map<string, List | undefined>;
  /** The latest of each key that has one, with its shared name. */
  entries: Map<string, Handoff & { name: string }>;
  /** How old this knowledge was, at most, when the request arrived. */
  age: number;
  /** From a relay: the region of the lease objects. */
  home?: string;
}

/** Orders the renders of one key. */
export interface Stamp {
  ledger: string;
  epoch: number;
  createdAt: number;
}

export interface Handoff {
  id: string;
  /** Empty if only the fact is left that this entry replaced the others. */
  bytes: Uint8Array;
}

export type LeaseAnswer = {
  /** How old this knowledge was when the request arrived. */
  age?: number;
  /** With "granted" and "none": the id of the key's latest entry, which the caller has rejected or is given as `aged`. */
  latest?: string;
  /** From a relay: the region of the lease objects. */
  home?: string;
} & (
  | {
      kind: "granted";
      token: string;
      /** The last holder never finished. */
      isSlow?: boolean;
      /** The relay granted it, and must hear of its end. */
      isRegional?: boolean;
      /** The latest entry, which seems due to be replaced. */
      aged?: Handoff;
      /** It seems of no use at all, and so would any copy of it be. */
      isExpired?: boolean;
      gathered?: Gathered;
    }
  | ({ kind: "entry" } & Handoff)
  /** The last holder had nothing to share, so waiting in turn would help nobody. */
  | { kind: "unshared" }
  | { kind: "none" }
);

/** What else ends an entry's use. */
export interface Terms {
  expiresAt: number;
  /** Their hashes. */
  tags: number[];
  variables?: Reading;
}

export interface Release {
  key: string;
  /** "" if the caller rendered without a lease. */
  token: string;
  entry?: Handoff;
  stamp?: Stamp;
  /** When the entry is due to be replaced. */
  agesAt?: number;
  terms?: Terms;
  /** For how many milliseconds to keep the entry. At 0 it is stored only if it replaces one that is. */
  keepFor?: number;
  /** The build's entry never goes away, so the fact that it was replaced must not either. */
  replacesBuilt?: boolean;
}

/** A page whose render outlasts a request's background work. */
export interface SlowJob {
  /** Of the deployment. An object that runs another refuses the job. */
  version: string;
  routeId: string;
  segments: string[];
  isFallback?: true;
}
