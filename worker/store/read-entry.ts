import type { Content } from "../../protocol/cache/content.ts";
import type { Entry } from "./entry.ts";
import type { Link } from "./link.ts";
import { prove } from "./proof.ts";
import type { Shelf } from "./shelf.ts";
import type { Verdict } from "./verdict.ts";

export interface Rendered<Meta = unknown> extends Content<Meta> {
  rootBoundaryId?: string;
  /** The epoch of the oldest cached input. */
  oldestEpoch?: number;
  /** It is not worth a write to KV. */
  isTransient?: boolean;
}

export interface Wanted<Meta = unknown> {
  key: string;
  /** The build may have left an entry. */
  isPrerendered?: boolean;
  pathTags?: readonly number[];
  /** A stale entry will do, while its replacement is made in the background. */
  acceptsStale: boolean;
  /** If the render fails, any old entry is better than the error. */
  fallsBack: boolean;
  /** The caller has something else to serve, so a missing entry is made in the background, or not at all. */
  ifMissing?: "defer" | "skip";
  /** Gives undefined for a result that must not be shared. */
  render(): Promise<Rendered<Meta> | undefined>;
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
  const proof = prove(shelf.replica, link);
  const held = shelf.memory.get(wanted.key);
  const found: Found = held ? { entry: held, hasReadKv: false } : await load(shelf, link, wanted, proof);
  const isProven = proof === true || (await proof);
  const verdict = isProven && found.entry ? shelf.judge(found.entry, link.clock.now(), wanted.pathTags) : undefined;
  if (verdict?.state === "fresh") return { kind: "hit", entry: found.entry as Entry<Meta> };

  const reason = isProven ? (verdict?.reason ?? "missing") : "no-ledger";
  const { replace, replaceInBackground } = await import("./replace.ts");
  if (found.entry && verdict?.state === "stale" && wanted.acceptsStale) {
    replaceInBackground(shelf, link, wanted, found);
    return { kind: "stale", entry: found.entry as Entry<Meta>, reason };
  }
  if (reason === "missing" && wanted.ifMissing) {
    if (wanted.ifMissing === "defer") replaceInBackground(shelf, link, wanted, found);
    return { kind: "deferred", entry: undefined, reason };
  }
  return (await replace(shelf, link, wanted, found, reason)) as Outcome<Meta>;
}

export interface Found {
  entry: Entry | undefined;
  hasReadKv: boolean;
}

/** The build's entry comes first: reading it is free, and while it is fresh nobody has had reason to replace it. */
export async function load(
  shelf: Shelf,
  link: Link,
  { key, isPrerendered }: Pick<Wanted, "key" | "isPrerendered">,
  proof: true | Promise<boolean>,
): Promise<Found> {
  const built = isPrerendered
    ? await shelf.loadPrerendered(link, key).catch((error) => void link.report("the assets", error))
    : undefined;
  if (built && (await proof) && shelf.judge(built, link.clock.now()).state === "fresh") {
    return { entry: built, hasReadKv: false };
  }
  return { entry: (await shelf.loadFromKv(link, key)) ?? built, hasReadKv: true };
}
