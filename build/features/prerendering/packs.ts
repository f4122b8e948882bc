import { appendFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packIndex, packOf } from "../../../protocol/cache/pack.ts";
import { BuildError } from "../../messages/build-error.ts";

const MAX_ASSET_SIZE = 25 * 1024 * 1024;

/** Writes entries to disk as they come, so that the build's memory does not grow with their number. */
export class PackWriter {
  readonly #sizes = new Map<string, [key: string, size: number][]>();
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  add(key: string, bytes: Uint8Array): void {
    const path = join(this.#folder, packOf(key));
    if (this.#sizes.get(path)?.some(([held]) => held === key)) return;
    if (this.#sizes.size === 0) mkdirSync(dirname(path), { recursive: true });
    this.#sizes.set(path, [...(this.#sizes.get(path) ?? []), [key, bytes.length]]);
    appendFileSync(path, bytes);
  }

  finish(): void {
    for (const [path, sizes] of this.#sizes) {
      writeFileSync(path, Buffer.concat([packIndex(sizes), readFileSync(path)]));
      if (statSync(path).size <= MAX_ASSET_SIZE) continue;
      const [key] = sizes.reduce((largest, item) => (item[1] > largest[1] ? item : largest));
      throw new BuildError(
        `app${key.replace(" ", ": ")} does not fit in a static asset, which holds 25 MiB. Make it smaller, or export \`dynamic = "force-dynamic"\`.`,
      );
    }
  }
}
