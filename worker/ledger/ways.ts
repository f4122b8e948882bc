import { type Clock, sleep, within } from "../platform/clock.ts";
import { mayHold } from "./key-filter.ts";
import type { Changes, LeaseAnswer, LeaseRequest, Read, Release } from "./messages.ts";
import { leaseShardOf, type Place, relaysFor } from "./names.ts";
import { LEASE_TIME } from "./turns.ts";

/** After this long without an answer, the next relay is asked too. */
const PATIENCE = 1000;
const DETOUR_TIME = 60_000;
const HASTY_DEADLINE = 3000;
export const LEASE_DEADLINE = LEASE_TIME + 3000;
const RELEASE_ATTEMPTS = 3;
const RELEASE_DEADLINE = 6000;

interface LeaseObject {
  acquire(request: LeaseRequest): Promise<LeaseAnswer>;
  release(release: Release): Promise<void>;
}

/** One request's means of calling objects. */
export interface Objects {
  clock: Clock;
  relay(name: string): LeaseObject & { read(read: Read): Promise<Changes> };
  leases(key: string): LeaseObject;
}

/** Which objects one isolate asks, and which it turns to when those fail. */
export class Ways {
  place: Place = {};
  readonly #random: () => number;
  #lot: number | undefined;
  #detour = { first: 0, until: 0 };
  #directUntil = 0;
  /** Which of this deployment's pages have had an entry, as a relay last knew it. */
  #filter: Uint8Array | undefined;
  /** How long each lease object last took to answer this isolate, in milliseconds. */
  readonly #trips = new Map<string, number>();

  constructor(random = Math.random) {
    this.#random = random;
  }

  /** With `isStrict`, no relay may answer without having asked the ledger. */
  read(objects: Objects, read: Read, isStrict: boolean): Promise<Changes> {
    const { clock } = objects;
    const names = relaysFor(this.place, this.#lot);
    const [first, startedAt] = [this.#first(clock), clock.now()];
    return new Promise((resolve, reject) => {
      let [begun, failed, isAnswered] = [0, 0, false];
      let cancel = () => {};
      const askNext = () => {
        cancel();
        if (isAnswered || begun === names.length) return;
        const index = (first + begun++) % names.length;
        const name = names[index]!;
        cancel = clock.after(PATIENCE, askNext);
        (async () => objects.relay(name).read(isStrict ? read : { ...read, relay: name }))().then(
          (changes) => {
            if (!isAnswered && index !== first) this.#detour = { first: index, until: clock.now() + DETOUR_TIME };
            if (changes.isCrowded) this.#lot ??= this.#random();
            this.#directUntil = startedAt + (changes.directFor ?? 0);
            isAnswered = true;
            cancel();
            resolve(changes);
          },
          (error) => (++failed === names.length ? reject(error) : askNext()),
        );
      };
      askNext();
    });
  }

  /** `relay` names the relay that has granted a lease of its own. */
  async acquire(objects: Objects, request: LeaseRequest): Promise<LeaseAnswer & { relay?: string }> {
    const { clock } = objects;
    if (request.ifNew && !request.isRegional && this.#isKnown(request.key)) return { kind: "known" };
    const relay = relaysFor(this.place, this.#lot)[this.#first(clock)]!;
    const deadline = request.haste && !request.isRegional ? HASTY_DEADLINE : LEASE_DEADLINE;
    const startedAt = clock.now();
    // A relay that has nobody to share the answer with would only double the calls. It alone knows its region.
    const isDirect = !request.ifNew && !request.isRegional && startedAt < this.#directUntil;
    const ask = async (isAtLeases: boolean) =>
      within(clock, deadline, (isAtLeases ? objects.leases(request.key) : objects.relay(relay)).acquire(request));
    const answer = await ask(isDirect).catch((error) =>
      clock.now() - startedAt >= LEASE_DEADLINE ? Promise.reject(error) : ask(!isDirect),
    );
    if (isDirect && request.haste) this.#trips.set(leaseShardOf(request.key), clock.now() - startedAt);
    if (answer.kind === "known") this.#filter = answer.filter;
    return answer.kind === "granted" && answer.isRegional ? { ...answer, relay } : answer;
  }

  /** How long it should take to get a page from its lease object. Infinity if that is unknown, or the page may be new. */
  tripFor(key: string): number {
    return this.#isKnown(key) ? (this.#trips.get(leaseShardOf(key)) ?? Infinity) : Infinity;
  }

  /** Releasing twice does no harm, and an entry that no lease object has is rendered again. */
  async release(objects: Objects, release: Release, relay?: string): Promise<void> {
    await Promise.all([
      relay !== undefined && (async () => objects.relay(relay).release(release))().catch(() => {}),
      (relay === undefined || release.entry) && this.#handIn(objects, release),
    ]);
  }

  async #handIn(objects: Objects, release: Release): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await within(objects.clock, RELEASE_DEADLINE, objects.leases(release.key).release(release));
      } catch (error) {
        if (attempt === RELEASE_ATTEMPTS || Object(error).overloaded) throw error;
        await sleep(objects.clock, 200 * attempt);
      }
    }
  }

  #isKnown(key: string): boolean {
    return this.#filter !== undefined && mayHold(this.#filter, key);
  }

  #first(clock: Clock): number {
    return clock.now() < this.#detour.until ? this.#detour.first : 0;
  }
}
