import { type Clock, sleep, within } from "../../platform/clock.ts";
import type { Gathered, Reads, Wish } from "../messages.ts";
import { Recent, SHARED_FOR } from "./recent.ts";

export const FAR_DEADLINE = 2500;
const MAX_WAITING = 16;

export interface ListRelayLink {
  clock: Clock;
  gather(name: string, wish: Wish): Promise<Gathered>;
  noteReads(name: string, reads: Reads[]): Promise<void>;
}

/** Reads and writes lists for a region's isolates, so that a list which all of them use overloads no lease object. */
export class ListRelay {
  readonly #link: ListRelayLink;
  readonly #recent = new Recent<Gathered>();
  /** Present for a list while a write to it is under way. */
  readonly #waiting = new Map<string, Reads[]>();

  constructor(link: ListRelayLink) {
    this.#link = link;
  }

  async gather(name: string, wish: Wish): Promise<Gathered> {
    const { clock } = this.#link;
    const [question, now] = [JSON.stringify(wish), clock.now()];
    const gathered = await (this.#recent.get(question, now) ??
      this.#recent.set(question, now, within(clock, FAR_DEADLINE, this.#link.gather(name, wish))));
    return { ...gathered, age: gathered.age + SHARED_FOR };
  }

  async noteReads(name: string, reads: Reads[]): Promise<void> {
    const { clock } = this.#link;
    const others = this.#waiting.get(name);
    if (others) return void (others.length < MAX_WAITING && others.push(...reads));
    const waiting = [...reads];
    this.#waiting.set(name, waiting);
    try {
      while (waiting.length > 0) {
        await within(clock, FAR_DEADLINE, this.#link.noteReads(name, waiting.splice(0)));
        if (waiting.length > 0) await sleep(clock, SHARED_FOR);
      }
    } finally {
      this.#waiting.delete(name);
    }
  }
}
