import type { Content } from "../../protocol/cache/content.ts";
import { hashText } from "../../protocol/cache/hash.ts";
import type { Envelope } from "../../protocol/envelope.ts";
import { type Reading, Variables } from "../platform/variables.ts";

export interface Provenance {
  key: string;
  /** Differs for every render. */
  id: string;
  envelope: Envelope;
  /** The ledger whose epochs these are. "" counts as the epoch that the deployment starts from. */
  ledger: string;
  /** The epoch of the oldest cached input, or of the render itself. */
  oldestEpoch: number;
  createdAt: number;
  /** Absent if no variable can matter. */
  variables?: Reading;
}

export interface Entry<Meta = unknown> extends Content<Meta>, Provenance {
  /** The stored form. `parts` are views of it. */
  bytes: Uint8Array;
  tagHashes: number[];
  /** In this isolate, the entry's tags were seen untouched up to this epoch. */
  provenEpoch: number;
  /** In this isolate, its `variables` were found to fit these. */
  fitted?: Variables;
}

/** A deployment has one prerendered entry for a key, so that needs no random id. */
export const BUILT_ID = "built";

type Head = Omit<Content, "parts"> & Provenance & { sizes: number[] };

// The layout: "SLV", the version, a SHA-1 of all that follows, the head's size, the head as JSON, the parts.
const SIGNATURE = [0x53, 0x4c, 0x56, 1];
const CHECKED_FROM = SIGNATURE.length + 20;
const HEAD_FROM = CHECKED_FROM + 4;

async function checksumOf(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-1", bytes.subarray(CHECKED_FROM)));
}

export async function sealEntry<Meta>(content: Content<Meta>, provenance: Provenance): Promise<Entry<Meta>> {
  const { meta, parts, tags, life } = content;
  const head: Head = { ...provenance, meta, tags, life, sizes: parts.map((part) => part.length) };
  const text = new TextEncoder().encode(JSON.stringify(head));
  const bytes = new Uint8Array(head.sizes.reduce((sum, size) => sum + size, HEAD_FROM + text.length));
  new DataView(bytes.buffer).setUint32(CHECKED_FROM, text.length);
  let offset = HEAD_FROM;
  for (const part of [text, ...parts]) {
    bytes.set(part, offset);
    offset += part.length;
  }
  bytes.set([...SIGNATURE, ...(await checksumOf(bytes))]);
  return entryOf(bytes) as Entry<Meta>;
}

/** Undefined for bytes that are corrupt, cut short or of a later version. */
export async function openEntry(bytes: Uint8Array): Promise<Entry | undefined> {
  if (bytes.length < HEAD_FROM || SIGNATURE.some((byte, index) => bytes[index] !== byte)) return undefined;
  const checksum = await checksumOf(bytes);
  return checksum.every((byte, index) => bytes[SIGNATURE.length + index] === byte) ? entryOf(bytes) : undefined;
}

/** Its checksum, which covers the deployment and the render. */
export function etagOf({ bytes }: Entry): string {
  return `"${btoa(String.fromCharCode(...bytes.subarray(SIGNATURE.length, SIGNATURE.length + 12)))}"`;
}

function entryOf(bytes: Uint8Array): Entry {
  let offset = HEAD_FROM + new DataView(bytes.buffer, bytes.byteOffset).getUint32(CHECKED_FROM);
  const { sizes, ...head } = JSON.parse(new TextDecoder().decode(bytes.subarray(HEAD_FROM, offset))) as Head;
  const parts = sizes.map((size) => bytes.subarray(offset, (offset += size)));
  return { ...head, parts, bytes, tagHashes: head.tags.map(hashText), provenEpoch: 0 };
}
