import type { Content } from "../../protocol/cache/content.ts";
import type { Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import { prove } from "./proof.ts";
import type { Named, Shelf } from "./shelf.ts";
import type { Verdict } from "./verdict.ts";

/** In seconds: an entry that is replaced sooner than this is not worth a write to KV, as a first or a later one. */
export const WORTH_KV = { first: 300, later: 3600 };

export interface Rendered<Meta = unknown> extends Content<Meta> {
  rootBoundaryId?: string;
  /** The epoch of the oldest cached input. */
  oldestEpoch?: number;
  /** Anyone can ask for endless others like it, such as a 404, so it is stored only where it replaces an entry. */
  isTransient?: boolean;
}

/** A render, as far as that tells which data it is likely to read. */
export interface Reader {
  route: string;
  url: string;
  /** The kinds of key that outlive a deploy. */
  lastingKinds: string[];
}

export interface Wanted<Meta = unknown> extends Named {
  /** One render may read many, and has one far trip for them all. */
  isData?: boolean;
  /** The render that reads this data, or that would make this page. */
  reader?(): Reader;
  /** Its entries are replaced too often to be worth writes to KV. */
  isBrief?: boolean;
  /** Its key holds all that it depends on. */
  ignoresVariables?: boolean;
  /** The build may have left an entry. */
  isPrerendered?: boolean;
  pathTags?: readonly number[];
  /** A stale entry will do, while its replacement is made in the background. */
  acceptsStale: boolean;
  /** When an old entry is better than a failed render: while there is no ledger to judge it by, or always. */
  fallsBack?: "unproven" | "always";
  /** The caller has something else to serve, so a missing entry is made in the background, or not at all. */
  ifMissing?: "defer" | "skip";
  /** Gives undefined for a result that must not be shared. */
  render(): Promise<Rendered<Meta> | undefined>;
  /** Has the entry replaced where no request's time limit applies. Says whether that has begun. */
  renderElsewhere?(): Promise<boolean>;
}

/** Why what was at hand could not be served as fresh. */
export type Shortfall = Exclude<Verdict["reason"], "fresh"> | "missing" | "no-ledger";

export type Outcome<Meta = unknown> =
  | { kind: "hit"; entry: Entry<Meta> }
  /** `stale` is being replaced. `fallback` could not be. */
  | { kind: "stale" | "fallback"; entry: Entry<Meta>; reason: Shortfall }
  /** Another request's render was taken. */
  | { kind: "collapsed"; entry: Entry<Meta>; reason: Shortfall }
  | { kind: "deferred"; entry: undefined; reason: Shortfall }
  | { kind: "rendered"; entry: Entry<Meta> | undefined; reason: Shortfall };

/** Gives the entry if there is proof that it is still right, and has it rendered otherwise. */
export async function readEntry<Meta>(shelf: Shelf, link: Link, wanted: Wanted<Meta>): Promise<Outcome<Meta>> {
  const arrivedAt = link.clock.now();
  const proof = prove(shelf.replica, link);
  // Reading the build's entry is free, and while it is fresh nobody has had reason to replace it.
  const held =
    shelf.memory.get(wanted.key) ?? (wanted.isPrerendered ? await loadBuilt(shelf, link, wanted) : undefined);
  if (
    held &&
    (proof === true || (await proof)) &&
    shelf.judge(held, link.clock.now(), wanted.pathTags).state === "fresh"
  ) {
    return { kind: "hit", entry: held as Entry<Meta> };
  }
  const search = { shelf, link, wanted, proof, arrivedAt };
  const finding =
    wanted.isData && wanted.reader
      ? (await import("./read-ahead.ts")).findAmongOthers(search, held, wanted.reader())
      : (await import("./replace.ts")).findOrReplace(search, held);
  return finding as Promise<Outcome<Meta>>;
}

export function loadBuilt(shelf: Shelf, link: Link, { key }: Named): Promise<Entry | undefined> {
  return shelf.loadPrerendered(link, key).catch((error) => void link.report("the assets", error));
}
