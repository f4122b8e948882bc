import { type Clock, sleep } from "../platform/clock.ts";

/** An isolate has 128 MB for all its requests. Sources share this much, and one at a time may take more. */
const SHARED_BYTES = 16 * 1024 * 1024;
/** A request that is cancelled gives nothing back. */
const HOLD_TIME = 60_000;
const MAX_WAIT = 25_000;
const POLL_GAP = 50;

export interface Hold {
  /** Waits until so many more bytes may be kept. False if that takes too long. */
  grow(bytes: number): Promise<boolean>;
  release(): void;
}

/** Bounds the bytes of source images that an isolate holds at once. */
export class Budget {
  readonly #holds = new Set<{ bytes: number; isLarge: boolean; usedAt: number }>();

  hold(clock: Clock): Hold {
    const own = { bytes: 0, isLarge: false, usedAt: 0 };
    const tryToGrow = (bytes: number) => {
      own.usedAt = clock.now();
      for (const other of this.#holds.add(own)) if (own.usedAt - other.usedAt > HOLD_TIME) this.#holds.delete(other);
      const holds = [...this.#holds];
      const shared = holds.reduce((sum, hold) => sum + (hold.isLarge ? 0 : hold.bytes), bytes);
      // The large one never waits, so some request always comes to its end.
      if (shared > SHARED_BYTES && !holds.some(({ isLarge }) => isLarge)) own.isLarge = true;
      if (shared > SHARED_BYTES && !own.isLarge) return false;
      own.bytes += bytes;
      return true;
    };
    return {
      async grow(bytes) {
        // It polls, because a promise of another request may never settle.
        for (const since = clock.now(); !tryToGrow(bytes); await sleep(clock, POLL_GAP)) {
          if (clock.now() - since > MAX_WAIT) return false;
        }
        return true;
      },
      release: () => void this.#holds.delete(own),
    };
  }
}
