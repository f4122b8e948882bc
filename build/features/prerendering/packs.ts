import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packIndex, packOf } from "../../../protocol/cache/pack.ts";
import { BuildError } from "../../messages/build-error.ts";

const MAX_ASSET_SIZE = 25 * 1024 * 1024;
/** Beyond this, entries wait on disk, so that the build's memory does not grow with their number. */
const MAX_HELD_SIZE = 32 * 1024 * 1024;

interface Pack {
  sizes: [key: string, size: number][];
  /** The first entries. The others are in the pack's file. */
  held: Uint8Array[];
}

export class PackWriter {
  readonly #packs = new Map<string, Pack>();
  #addedSize = 0;
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  add(key: string, bytes: Uint8Array): void {
    const path = join(this.#folder, packOf(key));
    const pack = this.#packs.get(path) ?? { sizes: [], held: [] };
    if (pack.sizes.some(([known]) => known === key)) return;
    if (this.#packs.size === 0) mkdirSync(dirname(path), { recursive: true });
    this.#packs.set(path, pack);
    pack.sizes.push([key, bytes.length]);
    if ((this.#addedSize += bytes.length) <= MAX_HELD_SIZE) pack.held.push(bytes);
    else appendFileSync(path, bytes);
  }

  finish(): void {
    for (const [path, { sizes, held }] of this.#packs) {
      const rest = held.length < sizes.length ? [readFileSync(path)] : [];
      const bytes = Buffer.concat([packIndex(sizes), ...held, ...rest]);
      // Some file systems wait for the disk when a file is overwritten.
      if (rest.length > 0) rmSync(path);
      writeFileSync(path, bytes);
      if (bytes.length <= MAX_ASSET_SIZE) continue;
      const [key] = sizes.reduce((largest, item) => (item[1] > largest[1] ? item : largest));
      throw new BuildError(
        `app${key.replace(" ", ": ")} does not fit in a static asset, which holds 25 MiB. Make it smaller, or export \`dynamic = "force-dynamic"\`.`,
      );
    }
  }
}
