import { kindOf } from "../../../protocol/cache/plan.ts";
import { type Clock, within } from "../../platform/clock.ts";
import type { Gathered, Handoff, Wish } from "../messages.ts";
import { leaseShardOf, sharedNameOf } from "../names.ts";
import { decodeList } from "./lists.ts";
import { Recent, SHARED_FOR } from "./recent.ts";

const MAX_GATHERED_BYTES = 8 * 1024 * 1024;
const LOOK_UP_DEADLINE = 800;

/** The latest entries of names that belong to one lease object. */
export type LookUp = (names: string[]) => Promise<Map<string, Handoff>>;

/** Collects from the lease objects, which are near each other, what a faraway render is likely to read. */
export class Gatherer {
  readonly #clock: Clock;
  readonly #lookUpHere: LookUp;
  readonly #lookUpThere: LookUp;
  readonly #recent = new Recent<Handoff | undefined>();

  constructor(clock: Clock, lookUpHere: LookUp, lookUpThere: LookUp) {
    this.#clock = clock;
    this.#lookUpHere = lookUpHere;
    this.#lookUpThere = lookUpThere;
  }

  /** `ownName` is any name that belongs to this object. It rejects if one of the others does not answer. */
  async gather(ownName: string, wish: Wish): Promise<Gathered> {
    const wanted = [...wish.lists, ...wish.fallbacks];
    const stored = await this.#lookUp(ownName, wish, wanted);
    const lists = new Map(wanted.map((key) => [key, decodeList(stored.get(key)?.bytes)]));
    const used = lists.get(wish.lists[0]!) ? wish.lists : wanted;
    const keys = new Set([...wish.keys, ...used.flatMap((key) => lists.get(key)?.keys ?? [])]);
    keys.delete(wish.except!);

    const entries: Gathered["entries"] = new Map();
    let room = MAX_GATHERED_BYTES;
    for (const [key, entry] of await this.#lookUp(ownName, wish, [...keys])) {
      if (!entry || entry.bytes.length > room) continue;
      entries.set(key, entry);
      room -= entry.bytes.length;
    }
    return { lists, entries, age: SHARED_FOR };
  }

  async #lookUp(ownName: string, { version, lastingKinds }: Wish, keys: string[]) {
    const names = await Promise.all(keys.map((key) => sharedNameOf(key, version, lastingKinds.includes(kindOf(key)))));
    const now = this.#clock.now();
    const answers = new Map(names.map((name) => [name, this.#recent.get(name, now)]));
    const unasked = names.filter((name) => !answers.get(name));
    for (const [shard, own] of Map.groupBy(unasked, leaseShardOf)) {
      const isHere = shard === leaseShardOf(ownName);
      const found = isHere ? this.#lookUpHere(own) : within(this.#clock, LOOK_UP_DEADLINE, this.#lookUpThere(own));
      for (const name of own) {
        const answer = found.then((entries) => entries.get(name));
        answers.set(name, isHere ? answer : this.#recent.set(name, now, answer));
      }
    }
    const entries = await Promise.all(answers.values());
    return new Map(keys.map((key, index) => [key, entries[index] && { ...entries[index], name: names[index]! }]));
  }
}
