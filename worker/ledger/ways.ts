import { type Clock, sleep, within } from "../platform/clock.ts";
import type { LeaseCalls, LeaseRelay } from "./leases/lease-relay.ts";
import { LEASE_TIME } from "./leases/turns.ts";
import type { Changes, Gathered, LeaseAnswer, LeaseRequest, Read, Reads, Release, Wish } from "./messages.ts";
import { type Place, regionOf, regionOfRelay, relaysFor } from "./names.ts";

/** After this long without an answer, the next relay is asked too. */
const PATIENCE = 1000;
const DETOUR_TIME = 60_000;
const HASTY_DEADLINE = 3000;
export const LEASE_DEADLINE = LEASE_TIME + 3000;
const RELEASE_ATTEMPTS = 3;
const RELEASE_DEADLINE = 6000;

interface Releasing {
  release(release: Release): Promise<void>;
}

/** One request's means of calling objects. */
export interface Objects {
  clock: Clock;
  relay(name: string): Pick<LeaseRelay, keyof LeaseCalls> & Releasing & { read(read: Read): Promise<Changes> };
  leases(key: string, home: string | undefined): LeaseCalls & Releasing;
}

/** Which objects one isolate asks, and which it turns to when those fail. */
export class Ways {
  place: Place = {};
  readonly #random: () => number;
  #lot: number | undefined;
  #detour = { first: 0, until: 0 };
  #directUntil = 0;
  /** The region of the lease objects, once a relay has named it. */
  #home: string | undefined;
  /** How long a lease object last took to answer this isolate, in milliseconds. */
  leaseTrip = Infinity;

  constructor(random = Math.random) {
    this.#random = random;
  }

  /** Whether the lease objects are known to be in another region. */
  get isFar(): boolean {
    return this.#home !== undefined && this.#home !== regionOf(this.place);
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
        const asked = { ...read, relay: isStrict ? undefined : name, region: regionOfRelay(name) };
        cancel = clock.after(PATIENCE, askNext);
        (async () => objects.relay(name).read(asked))().then(
          (changes) => {
            if (!isAnswered && index !== first) this.#detour = { first: index, until: clock.now() + DETOUR_TIME };
            if (changes.isCrowded) this.#lot ??= this.#random();
            this.#directUntil = startedAt + (changes.directFor ?? 0);
            this.#home ??= changes.home;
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
    const deadline = request.haste && !request.isRegional ? HASTY_DEADLINE : LEASE_DEADLINE;
    const [relay, startedAt] = [this.#relay(clock), clock.now()];
    const ask = async (isAtLeases: boolean) =>
      within(
        clock,
        deadline,
        isAtLeases
          ? objects.leases(request.key, this.#home).acquire(request)
          : objects.relay(relay).acquire(request, regionOfRelay(relay)),
      );
    const isDirect = !request.isRegional && this.#isDirect(clock);
    const answer = await ask(isDirect).catch((error) =>
      clock.now() - startedAt >= LEASE_DEADLINE ? Promise.reject(error) : ask(!isDirect),
    );
    this.#home ??= answer.home;
    if (request.haste && answer.age === 0) this.leaseTrip = clock.now() - startedAt;
    return answer.kind === "granted" && answer.isRegional ? { ...answer, relay } : answer;
  }

  async gather(objects: Objects, name: string, wish: Wish): Promise<Gathered> {
    const relay = this.#relay(objects.clock);
    const gathering = this.#isDirect(objects.clock)
      ? objects.leases(name, this.#home).gather(name, wish)
      : objects.relay(relay).gather(name, wish, regionOfRelay(relay));
    const gathered = await within(objects.clock, HASTY_DEADLINE, gathering);
    this.#home ??= gathered.home;
    return gathered;
  }

  async noteReads(objects: Objects, name: string, reads: Reads): Promise<void> {
    const relay = this.#relay(objects.clock);
    await (this.#isDirect(objects.clock)
      ? objects.leases(name, this.#home).noteReads(name, [reads])
      : objects.relay(relay).noteReads(name, [reads], regionOfRelay(relay)));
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
        return await within(objects.clock, RELEASE_DEADLINE, objects.leases(release.key, this.#home).release(release));
      } catch (error) {
        if (attempt === RELEASE_ATTEMPTS || Object(error).overloaded) throw error;
        await sleep(objects.clock, 200 * attempt);
      }
    }
  }

  /** A relay that has nobody to share the answer with would only double the calls. */
  #isDirect(clock: Clock): boolean {
    return this.#home !== undefined && clock.now() < this.#directUntil;
  }

  #relay(clock: Clock): string {
    return relaysFor(this.place, this.#lot)[this.#first(clock)]!;
  }

  #first(clock: Clock): number {
    return clock.now() < this.#detour.until ? this.#detour.first : 0;
  }
}
