import { parseJson } from "../json.ts";
import { hashText } from "./hash.ts";

// Prerendered entries share a fixed number of files, so no number of pages reaches the platform's limit on files,
// and the Worker needs no list of them. A pack is a line of JSON with each key and size, then the entries.

const PACKS = 4096;
const NEWLINE = 10;

/** The file, below the private prefix, that holds the prerendered entry with this key if there is one. */
export function packOf(key: string): string {
  return `entries/${(hashText(key) % PACKS).toString(16)}.bin`;
}

export function packIndex(sizes: [key: string, size: number][]): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(sizes)}\n`);
}

export function findInPack(pack: Uint8Array, key: string): Uint8Array | undefined {
  let offset = pack.indexOf(NEWLINE) + 1;
  const sizes = parseJson(new TextDecoder().decode(pack.subarray(0, offset)));
  for (const [name, size] of Array.isArray(sizes) ? (sizes as [string, number][]) : []) {
    // A copy, so that the rest of the pack can be freed.
    if (name === key) return offset + size <= pack.length ? pack.slice(offset, offset + size) : undefined;
    offset += size;
  }
  return undefined;
}
