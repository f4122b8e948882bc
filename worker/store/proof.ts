import type { Replica } from "../ledger/replica.ts";
import { within } from "../platform/clock.ts";
import type { Link } from "./link.ts";

/** An app that cannot invalidate still follows the ledger, for the sake of a deployment beside it that can. */
const IDLE_REFRESH_AFTER = 30_000;
const LEAST_REFRESH_GAP = 1000;
/** The share of the bound at which a replica is refreshed in the background. */
const REFRESH_AT = 0.8;
export const BEACON_SECONDS = 2;
/** The cache counts in whole seconds. */
const BEACON_LIFE = (BEACON_SECONDS + 1) * 1000;
const MAX_BEACON_AGE = 500;
const BEACON_DEADLINE = 100;

/** Whether the replica is current enough for this request. It answers at once whenever it can. */
export function prove(replica: Replica, link: Link): true | Promise<boolean> {
  const { demand, clock } = link;
  const now = clock.now();
  if (!demand || replica.meets(demand, now)) {
    const isDue = demand
      ? now - replica.asOf >= demand.maxAge * REFRESH_AT
      : now - replica.askedAt >= IDLE_REFRESH_AFTER;
    if (isDue && now - replica.askedAt >= Math.min(LEAST_REFRESH_GAP, demand?.maxAge ?? Infinity) / 2) {
      replica.askedAt = now;
      link.waitUntil(withBeacon(replica, link, () => replica.refresh(link)));
    }
    return true;
  }
  // One render reads many entries, and the ledger need not be asked for each.
  if (link.provenAt !== undefined && now - link.provenAt < LEAST_REFRESH_GAP) return true;
  const ask = () => replica.prove(link, demand);
  // A beacon only confirms an epoch that the replica has.
  const mayUseBeacon = replica.marks.ledger !== "" && replica.marks.epoch >= (demand.atLeast ?? 0);
  return (mayUseBeacon ? withBeacon(replica, link, ask) : ask()).then((isProven = true) => {
    if (isProven && (demand.maxAge === 0 || demand.atLeast)) link.provenAt = now;
    return isProven;
  });
}

/** Takes another isolate's word that nothing has changed. Failing that, it asks, and leaves its own word. */
async function withBeacon<Result>(
  replica: Replica,
  link: Link,
  ask: () => Promise<Result>,
): Promise<Result | undefined> {
  const { marks } = replica;
  const { clock, demand } = link;
  if ((demand?.maxAge ?? 0) * REFRESH_AT < BEACON_LIFE + MAX_BEACON_AGE) return ask();

  // Clocks of two machines may disagree, so a beacon is taken to be as old as the cache lets it be.
  const now = clock.now();
  const beacon = await within(clock, BEACON_DEADLINE, link.readBeacon()).catch(() => undefined);
  if (beacon?.ledger === marks.ledger && beacon.epoch <= marks.epoch && beacon.age < MAX_BEACON_AGE) {
    replica.asOf = Math.max(replica.asOf, now - BEACON_LIFE - beacon.age);
    return undefined;
  }
  const result = await ask();
  const age = clock.now() - replica.asOf;
  if (age < MAX_BEACON_AGE)
    link.waitUntil(link.writeBeacon({ ledger: marks.ledger, epoch: marks.epoch, age }).catch(() => {}));
  return result;
}
