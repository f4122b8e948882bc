// Renders leave lists of the data that they read, by which later ones get all of it in one far trip.
import { withReads } from "../ledger/leases/lists.ts";
import type { Gathered, List, Reads, Wish } from "../ledger/messages.ts";
import { BUILT_ID } from "./entry.ts";
import type { Link } from "./link.ts";
import type { Reader } from "./read-entry.ts";
import { isFresh, type Search } from "./search.ts";

/** Other isolates may have added to a list, so it is fetched again after this time. */
const LIST_LIFE = 600_000;
/** A lease object keeps what an app's renders have in common under this key. */
const OF_APP = "list:";

const ofUrl = ({ route, url }: Reader) => `list:${route} ${url}`;
const ofRoute = ({ route }: Reader) => `list:${route}`;
/** What follows a visitor's own piece of data is likely to be theirs too. */
const after = ({ route }: Reader, key: string) => `list:${route} after ${key}`;

/** The URL's list as each request found it, before it added anything. */
const foundBy = new WeakMap<Link, List | null | undefined>();

/** Lists outlive a deploy whenever any data does. */
export const sharedNameOfList = ({ shelf }: Search, { lastingKinds }: Reader, key: string) =>
  shelf.sharedName({ key, isLasting: lastingKinds.length > 0 });

/** Undefined if the isolate does not know, and null if there is none. */
function known({ shelf, link }: Search, name: string): List | null | undefined {
  const held = shelf.lists.get(name);
  return held && link.clock.now() - held.at < LIST_LIFE ? held.list : undefined;
}

function remember({ shelf, link }: Search, name: string, list: List | null): void {
  shelf.lists.set(name, { list, at: link.clock.now() }, 200 + 2 * name.length + 100 * (list?.keys.length ?? 0));
}

/** What a render should ask for. `first` is the first piece that it lacks, if it has begun. */
export function wishOf(search: Search, reader: Reader, first?: string): Wish {
  const { shelf } = search;
  const own = known(search, ofUrl(reader));
  const exact = first === undefined ? [ofUrl(reader)] : [ofUrl(reader), after(reader, first)];
  const general = own ? [] : [ofRoute(reader), OF_APP];
  const isUnknown = (name: string) => known(search, name) === undefined;
  const isLacking = (key: string) => key !== first && !isFresh(search, shelf.memory.get(key));
  return {
    keys: [...new Set([...exact, ...general].flatMap((name) => known(search, name)?.keys ?? []))].filter(isLacking),
    lists: (own === null ? [...exact, ...general] : exact).filter(isUnknown),
    fallbacks: own === null ? [] : general.filter(isUnknown),
    except: first,
    version: shelf.deployment.version,
    lastingKinds: reader.lastingKinds,
  };
}

export function rememberLists(search: Search, { lists }: Gathered): void {
  for (const [name, list] of lists) remember(search, name, list ?? null);
}

/**
 * Adds what the request has read so far to the lists that lack it. `lacked` is given for a render that takes no lease:
 * the pieces that its isolate did not have, in order.
 */
export async function noteReads(search: Search, reader: Reader, lacked?: string[]): Promise<void> {
  const { shelf, link } = search;
  const { version } = shelf.deployment;
  const { lastingKinds } = reader;
  async function add(name: string, keys: string[], isWorthSharing = true): Promise<void> {
    const reads: Reads = { keys, version, lastingKinds };
    const old = known(search, name) ?? undefined;
    const list = withReads(old, reads, link.clock.now());
    if (list === old) return;
    remember(search, name, list);
    if (!isWorthSharing) return;
    const shared = await sharedNameOfList(search, reader, name);
    await link.noteReads?.(shared, reads).catch((error) => link.report("the leases", error));
  }

  const read = [...(link.dataRead ?? [])];
  // The build's data is near every isolate.
  if (read.every(({ id }) => id === BUILT_ID)) return;
  const keys = [...new Set(read.map(({ key }) => key))];
  if (!foundBy.has(link)) foundBy.set(link, known(search, ofUrl(reader)));
  const own = foundBy.get(link);
  const [first, ...later] = lacked ?? [];
  await Promise.all([
    // The first piece that such a render lacks needs no list.
    add(ofUrl(reader), keys, !lacked || keys.length > 1),
    own && later.some((key) => !own.keys.includes(key)) && add(after(reader, first!), later),
    ...(own === null ? [add(ofRoute(reader), keys), add(OF_APP, keys)] : []),
  ]);
}
