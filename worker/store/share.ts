import { ROOT_ID } from "../../protocol/segments.ts";
import type { Release } from "../ledger/messages.ts";
import { LASTING_SCOPE } from "../ledger/names.ts";
import { sleep } from "../platform/clock.ts";
import { Variables } from "../platform/variables.ts";
import { type Entry, sealEntry } from "./entry.ts";
import type { Link } from "./link.ts";
import { giveBack, keepNear, type Lease, type Search } from "./search.ts";
import { type Rendered, WORTH_KV } from "./read-entry.ts";
import { Shelf } from "./shelf.ts";

const MAX_SHARED_SIZE = 25 * 1024 * 1024;
const DAY = 86_400;
/** In seconds. Nothing deletes the entries of a deployment that is gone, so they expire. */
const KEEP = { least: 3600, ofNewDeployment: 2 * DAY, ofOldDeployment: 7 * DAY, ofLasting: 30 * DAY };
/** KV takes one write a second for a key. */
const KV_RETRY_AFTER = 1500;

export interface Made {
  entry: Entry;
  isTransient?: boolean;
}

export function seal<Meta>(
  shelf: Shelf,
  key: string,
  rendered: Rendered<Meta>,
  at: { ledger: string; epoch: number; now: number; id?: string; variables?: Variables },
) {
  const envelope = shelf.envelope(rendered.rootBoundaryId ?? ROOT_ID, at.epoch);
  const oldestEpoch = Math.min(at.epoch, rendered.oldestEpoch ?? Infinity);
  return sealEntry(rendered, {
    key,
    id: at.id ?? crypto.randomUUID(),
    envelope,
    ledger: at.ledger,
    oldestEpoch,
    createdAt: at.now,
    variables: at.variables?.reading(),
  });
}

/** Hands an entry to its lease object, and to KV if it is worth that. `isFirst`: it replaces none that we know of. */
export async function share(
  search: Search,
  lease: Lease | undefined,
  made: Made | undefined,
  isFirst: boolean,
): Promise<void> {
  const { shelf, link, wanted } = search;
  if (!made || made.entry.bytes.length > MAX_SHARED_SIZE) {
    if (made) link.report("KV", new Error(`The entry for ${wanted.key} is over 25 MiB, so it is not shared.`));
    return giveBack(search, lease);
  }
  const { entry, isTransient } = made;
  const { id, bytes, ledger, envelope, createdAt } = entry;
  const key = await shelf.sharedName(wanted);
  const isForKv = !isTransient && !wanted.isBrief && entry.life.revalidate > WORTH_KV[isFirst ? "first" : "later"];
  // A made-up URL can make new data, so that waits for a page which proves to be real.
  if (isForKv && wanted.isData) shelf.unwritten.set(entry, key);
  const writes: [Entry, string][] = isForKv && !wanted.isData ? [[entry, key]] : [];
  for (const data of (writes.length > 0 && link.dataRead) || []) {
    const name = shelf.unwritten.get(data);
    if (name !== undefined && shelf.unwritten.delete(data)) writes.push([data, name]);
  }

  if (!isTransient) keepNear(search, key, entry);
  const release: Release = {
    key,
    token: lease?.token ?? "",
    entry: { id, bytes },
    stamp: { ledger, epoch: envelope.renderEpoch, createdAt },
    agesAt: createdAt + entry.life.revalidate * 1000,
    terms: { expiresAt: createdAt + entry.life.expire * 1000, tags: entry.tagHashes, variables: entry.variables },
    keepFor: isTransient && isFirst ? 0 : secondsToKeep(search, entry, key) * 1000,
    replacesBuilt: wanted.isPrerendered && !isFirst,
  };
  await Promise.all([
    link.release(release, lease?.relay).catch((error) => link.report("the leases", error)),
    ...writes.map(([one, name]) => writeToKv(link, name, one.bytes, secondsToKeep(search, one, name))),
  ]);
}

/** A deployment is likely to stay for about as long as it has been live. */
function secondsToKeep({ shelf, link }: Search, { life }: Entry, name: string): number {
  const age = (link.clock.now() - shelf.deployment.builtAt) / 1000;
  const most = name.startsWith(`${LASTING_SCOPE}:`)
    ? KEEP.ofLasting
    : Math.min(Math.max(age, KEEP.ofNewDeployment), KEEP.ofOldDeployment);
  return Math.ceil(Math.min(Math.max(life.expire, KEEP.least), most));
}

async function writeToKv(link: Link, name: string, bytes: Uint8Array, seconds: number): Promise<void> {
  await link
    .writeKv(name, bytes, seconds)
    .catch(() => sleep(link.clock, KV_RETRY_AFTER).then(() => link.writeKv(name, bytes, seconds)))
    .catch((error) => link.report("KV", error));
}
