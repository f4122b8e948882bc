import type { Replica } from "../ledger/replica.ts";
import { within } from "../platform/clock.ts";
import type { Link } from "./link.ts";

const REFRESH_AFTER = 1000;
/** An app that cannot invalidate still follows the ledger, for the sake of a deployment beside it that can. */
const IDLE_REFRESH_AFTER = 30_000;
/** A beacon is cached for one second, and the cache counts in whole seconds. */
const BEACON_LIFE = 2000;
const BEACON_DEADLINE = 500;

/** Whether the replica is current enough for this request. It answers at once whenever it can. */
export function prove(replica: Replica, link: Link): true | Promise<boolean> {
  const { demand, clock } = link;
  const now = clock.now();
  if (!demand || replica.meets(demand, now)) {
    if (now - replica.askedAt >= (demand ? REFRESH_AFTER : IDLE_REFRESH_AFTER)) {
      replica.askedAt = now;
      link.waitUntil(refreshInBackground(replica, link, now));
    }
    return true;
  }
  // One render reads many entries, and the ledger need not be asked for each.
  if (link.provenAt !== undefined && now - link.provenAt < REFRESH_AFTER) return true;
  return replica.prove(link, demand).then((isProven) => {
    if (isProven && (demand.maxAge === 0 || demand.atLeast)) link.provenAt = now;
    return isProven;
  });
}

async function refreshInBackground(replica: Replica, link: Link, now: number): Promise<void> {
  const { marks } = replica;
  if ((link.demand?.maxAge ?? 0) < 2 * BEACON_LIFE) return replica.refresh(link);

  // Clocks of two machines may disagree, so a beacon is taken to be as old as the cache lets it be.
  const beacon = await within(link.clock, BEACON_DEADLINE, link.readBeacon()).catch(() => undefined);
  if (beacon?.ledger === marks.ledger && beacon.epoch <= marks.epoch && beacon.age < REFRESH_AFTER) {
    replica.asOf = Math.max(replica.asOf, now - BEACON_LIFE - beacon.age);
    return;
  }
  await replica.refresh(link);
  const age = link.clock.now() - replica.asOf;
  if (age < REFRESH_AFTER) await link.writeBeacon({ ledger: marks.ledger, epoch: marks.epoch, age }).catch(() => {});
}
