import type { Clock } from "../../../worker/platform/clock.ts";

const TICK = 5;

/** Virtual time and seeded chance. Time stands still between events, as it does in workerd. */
export class World {
  time = 1_700_000_000_000;
  #timers = new Map<number, Set<() => void>>();
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  random() {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 15), 1 | this.#state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  chance = (probability: number) => this.random() < probability;
  between = (low: number, high: number) => low + this.random() * (high - low);
  pick = <Item>(items: Item[]) => items[Math.floor(this.random() * items.length)]!;
  sleep = (milliseconds: number) => new Promise<void>((resolve) => this.after(milliseconds, resolve));

  after(milliseconds: number, callback: () => void) {
    const due = this.time + Math.max(1, Math.ceil(milliseconds / TICK)) * TICK;
    const timers = this.#timers.get(due) ?? new Set();
    const timer = () => callback();
    this.#timers.set(due, timers.add(timer));
    return () => void timers.delete(timer);
  }

  /** The clock of a machine that is `skew` milliseconds off. */
  clock(skew = 0): Clock {
    return { now: () => this.time + skew, after: (milliseconds, callback) => this.after(milliseconds, callback) };
  }

  async run(milliseconds: number) {
    await new Promise(setImmediate);
    for (const end = this.time + milliseconds; this.time < end;) {
      // Most of a quiet day has no event.
      if (this.#timers.size < 50 && !this.#timers.has(this.time + TICK))
        this.time = Math.min(end, ...this.#timers.keys()) - TICK;
      this.time += TICK;
      const timers = this.#timers.get(this.time);
      this.#timers.delete(this.time);
      if (!timers?.size) continue;
      for (const timer of timers) timer();
      await new Promise(setImmediate);
    }
  }
}
