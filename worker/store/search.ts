import type { Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import type { Wanted } from "./read-entry.ts";
import type { Shelf } from "./shelf.ts";

const NEAR_SECONDS = 86_400;

/** One request's search for one entry. */
export interface Search {
  shelf: Shelf;
  link: Link;
  wanted: Wanted;
  /** Whether the replica is current enough to judge by. */
  proof: true | Promise<boolean>;
  arrivedAt: number;
  /** How many far trips it may still make. Absent if there is no limit. */
  farTrips?: number;
}

export interface Lease {
  token: string;
  /** The last holder never finished. */
  isSlow?: boolean;
  relay?: string;
}

export function isFresh({ shelf, link, wanted }: Search, entry: Entry | undefined): boolean {
  return entry !== undefined && shelf.judge(entry, link.clock.now(), wanted.pathTags).state === "fresh";
}

/** Whether it may be served while it is replaced, given that there is no later one. */
export function isServable({ shelf, link, wanted }: Search, entry: Entry | undefined): boolean {
  return (
    wanted.acceptsStale &&
    entry !== undefined &&
    shelf.judge(entry, link.clock.now(), wanted.pathTags).state === "stale"
  );
}

/** Whether a lease object has said so within the bound. */
export function isKnownLatest({ shelf, link, arrivedAt }: Search, entry: Entry): boolean {
  return link.bound > 0 && arrivedAt - (shelf.latestAt.get(entry) ?? -Infinity) < link.bound;
}

export function giveBack({ shelf, link, wanted }: Search, lease: Lease | undefined): void {
  if (!lease) return;
  const releasing = shelf.sharedName(wanted).then((key) => link.release({ key, token: lease.token }, lease.relay));
  link.waitUntil(releasing.catch((error) => link.report("the leases", error)));
}

/** Leaves a page for the other isolates of this location. */
export function keepNear({ link, wanted }: Search, name: string, { bytes, life }: Entry): void {
  const seconds = Math.ceil(Math.min(life.revalidate, NEAR_SECONDS));
  if (!wanted.isData) link.waitUntil(link.writeNear(name, bytes, seconds).catch(() => {}));
}

export const mustStayNear = ({ link, farTrips }: Search) => farTrips === 0 && link.limitsTrips?.() === true;
