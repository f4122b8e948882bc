import type { Changes, Mark } from "./messages.ts";

/** A copy of what the ledger knows, from one deployment's start on. It is as bounded as the ledger is. */
export class Marks {
  /** "" until the ledger has answered. */
  ledger = "";
  epoch = 0;
  floor = 0;
  start = 0;
  /** Every mark after this epoch is here. */
  from = 0;
  /** In the order of their last invalidation. */
  #byTag = new Map<number, Mark>();

  get size(): number {
    return this.#byTag.size;
  }

  get(tag: number): Mark | undefined {
    return this.#byTag.get(tag);
  }

  /** What has become of something with these tags since `epoch`. */
  judge(tags: readonly number[], epoch: number, now: number): "fresh" | "stale" | "expired" | "forgotten" {
    if (epoch >= this.epoch) return "fresh";
    if (epoch < this.floor) return "forgotten";
    let state: "fresh" | "stale" = "fresh";
    for (const tag of tags) {
      const mark = this.#byTag.get(tag);
      if (!mark || mark[1] <= epoch) continue;
      if (mark[2] > epoch || mark[3] <= now) return "expired";
      state = "stale";
    }
    return state;
  }

  apply({ ledger, epoch, floor, start, marks }: Pick<Changes, "ledger" | "epoch" | "floor" | "start" | "marks">): void {
    if (ledger !== this.ledger) [this.#byTag, this.from] = [new Map(), start];
    else if (epoch <= this.epoch) return;
    Object.assign(this, { ledger, epoch, floor, start });
    for (const mark of marks) {
      this.#byTag.delete(mark[0]);
      this.#byTag.set(mark[0], mark);
    }
    for (const [tag, stale] of this.#byTag.values()) {
      if (stale > floor) break;
      this.#byTag.delete(tag);
    }
  }

  /** Takes in the answer to a read from epoch 0. */
  applyWhole(changes: Changes): void {
    if (!changes.isWhole || changes.ledger !== this.ledger) return;
    this.apply(changes);
    const older = changes.marks.filter(([tag]) => !this.#byTag.has(tag));
    this.#byTag = new Map([...older.map((mark) => [mark[0], mark] as const), ...this.#byTag]);
    this.from = 0;
  }

  /** The last epoch at which one of these tags may have been invalidated; without `tags`, any tag. 0 if none was since the start. */
  lastInvalidated(tags?: readonly number[]): number {
    const last =
      tags?.reduce((latest, tag) => Math.max(latest, this.#byTag.get(tag)?.[1] ?? 0), this.floor) ?? this.epoch;
    return last > this.start ? last : 0;
  }
}
