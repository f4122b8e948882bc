// What `selvage status`, `inspect` and `purge` ask of a Worker. The two may be of different releases.

export const OWNER_PATH = "/_selvage/owner/";
export const OWNER_SECRET = "SELVAGE_OWNER_SECRET";
/** Marks the Worker's own answers, because an app may have a page at any path. */
export const OWNER_HEADER = "x-selvage-owner";

export interface OwnerRequests {
  status: object;
  inspect: { path: string };
  purge: { paths: string[]; tags: string[]; type: "page" | "layout" };
}

/** Times are in milliseconds since 1970. */
export interface OwnerAnswers {
  status: {
    /** The version that answered. */
    current: string;
    epoch: number;
    /** How many invalidated tags the ledger remembers. */
    tags: number;
    /** The regions that have yet to confirm an invalidation. */
    unreached?: string[];
    deployments: {
      version: string;
      label?: string;
      graphVersion: string;
      schemaVersion: number;
      builtAt: number;
      firstSeen: number;
      lastSeen: number;
      startEpoch: number;
      archive: "complete" | "incomplete" | "none";
    }[];
  };
  inspect: {
    path: string;
    route?: string;
    state: "fresh" | "stale" | "expired" | "missing" | "dynamic" | "not-found";
    reason: string;
    epoch: number;
    entry?: {
      source: "build" | "request";
      createdAt: number;
      epoch: number;
      /** In seconds. Absent if it never ages. */
      revalidate?: number;
      bytes: number;
      tags: string[];
      invalidatedTags: string[];
    };
  };
  purge: { epoch: number; purged: string[]; unreached?: string[] };
}

export const describeUnreached = (regions: string[]) =>
  `An invalidation is recorded, but the region ${regions.join(", ")} has not confirmed it, and may serve old pages for a little longer. The ledger keeps trying. To rule this out, set SELVAGE_STRICT_INVALIDATION to true.`;
