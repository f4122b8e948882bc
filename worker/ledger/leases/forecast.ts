import { type Clock, within } from "../../platform/clock.ts";
import { fits, type Reading } from "../../platform/variables.ts";
import { Marks } from "../marks.ts";
import type { News } from "../messages.ts";
import type { Facts } from "./handoffs.ts";

/** Keeps all lease objects together far below what the ledger can answer. */
const READ_GAP = 100;
/** A ledger that takes longer must not hold up a page that may well be fresh. */
const PATIENCE = 100;

/**
 * Foresees whether a reader will find an entry wanting, so that the lease can come with it and needs no second trip.
 * The reader still judges for itself, so a wrong forecast costs a trip or a call, and nothing else.
 */
export class Forecast {
  readonly #clock: Clock;
  readonly #readNews: (after: number) => Promise<News>;
  #marks = new Marks();
  #read = { at: -Infinity, done: Promise.resolve() };

  constructor(clock: Clock, readNews: (after: number) => Promise<News>) {
    this.#clock = clock;
    this.#readNews = readNews;
  }

  /** Learns what was invalidated between an entry's epoch and its reader's, which the reader may not know yet. */
  async catchUp({ epoch }: Facts, readerEpoch = Infinity): Promise<void> {
    const known = this.#marks;
    const reachesBack = known.ledger !== "" && known.from <= epoch;
    if (readerEpoch <= epoch || (reachesBack && readerEpoch <= known.epoch)) return;
    const now = this.#clock.now();
    if (now - this.#read.at >= READ_GAP) {
      const marks = reachesBack ? known : new Marks();
      const done = this.#readNews(reachesBack ? known.epoch : epoch).then((news) => {
        marks.apply({ ...news, start: news.from });
        this.#marks = marks;
      });
      this.#read = { at: now, done };
    }
    await within(this.#clock, PATIENCE, this.#read.done).catch(() => {});
  }

  /** `own` are the reader's variables. */
  of({ epoch, agesAt, expiresAt, tags, variables }: Facts, own: Reading | undefined): "fresh" | "stale" | "expired" {
    const now = this.#clock.now();
    if (now >= expiresAt || (own && variables && !fits(own, variables))) return "expired";
    const byTags = this.#marks.judge(tags, epoch, now);
    if (byTags === "expired" || byTags === "forgotten") return "expired";
    return now >= agesAt ? "stale" : byTags;
  }
}
