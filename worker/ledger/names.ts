import { hashText } from "../../protocol/cache/hash.ts";

export const LEDGER_NAME = "ledger";
const LEASE_SHARDS = 16;
const RELAYS = 64;
/** Fewer, so that they are more often awake. */
const RELAYS_FOR_NEWCOMERS = 16;

export function leaseShardOf(key: string): string {
  return `leases-${hashText(key) % LEASE_SHARDS}`;
}

/**
 * The relay that an isolate goes through, if any. `lot` is its own random number below 1. A new isolate cannot know
 * how many others started with it, and at its first answer neither can the ledger. So it begins with a relay.
 */
export function relayOf(replica: { isBusy: boolean; calmAnswers: number }, lot: number): string | undefined {
  if (replica.calmAnswers >= 2) return undefined;
  return `relay-${Math.floor(lot * (replica.isBusy ? RELAYS : RELAYS_FOR_NEWCOMERS))}`;
}
