import { kindOf } from "../../../protocol/cache/plan.ts";
import type { List, Reads } from "../messages.ts";

const FORMAT = 1;
const MAX_LISTED = 100;
/** A list may name so many pieces that its latest reader had no use for. */
const MAX_UNREAD = 32;
/** After that a crowded list grows again, since what its readers share may have changed. */
const CROWDED_FOR = 3_600_000;

/**
 * `list` once it has taken in one more render's reads, or `list` itself if they change nothing. It names all that its
 * readers read while that is little, and after that only what they have in common.
 */
export function withReads(list: List | undefined, { keys, version, lastingKinds }: Reads, now: number): List {
  const read = new Set(keys.slice(0, MAX_LISTED));
  const isOwn = list?.version === version;
  if (isOwn && now < (list.crowdedUntil ?? 0)) return list;
  const listed = list?.keys.filter((key) => isOwn || lastingKinds.includes(kindOf(key))) ?? [];
  const unread = listed.filter((key) => !read.has(key));
  if (list?.keys.length === unread.length + read.size && listed.length === list.keys.length) return list;

  const hasGrown = isOwn && list.crowdedUntil === undefined;
  const common = listed.filter((key) => read.has(key) || (hasGrown && list.common.includes(key)));
  if (hasGrown && unread.length > MAX_UNREAD) {
    return { keys: common.slice(0, MAX_LISTED), common: [], version, crowdedUntil: now + CROWDED_FOR };
  }
  return { keys: [...read, ...unread.slice(0, MAX_UNREAD)], common, version };
}

export function encodeList(list: List): Uint8Array {
  return new TextEncoder().encode(JSON.stringify({ format: FORMAT, ...list }));
}

/** Undefined for bytes that have been given up, or are of a later format. */
export function decodeList(bytes: Uint8Array | undefined): List | undefined {
  if (!bytes?.length) return undefined;
  const { format, ...list } = JSON.parse(new TextDecoder().decode(bytes)) as List & { format: number };
  return format === FORMAT ? list : undefined;
}
