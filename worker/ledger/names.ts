import { hashText } from "../../protocol/cache/hash.ts";
import { sha256 } from "../platform/sha256.ts";

export const LEDGER_NAME = "ledger";
const LEASE_SHARDS = 16;
const RELAYS_IN_REGION = 8;

/** As much of `request.cf` as says where a request is served. */
export interface Place {
  continent?: string;
  longitude?: string;
  colo?: string;
}

/** Of data that outlives deployments. */
export const LASTING_SCOPE = "data-1";

/** The key in KV and at the leases. It is short whatever the URL. */
export async function sharedNameOf(key: string, version: string, isLasting?: boolean): Promise<string> {
  return `${isLasting ? LASTING_SCOPE : `entry:${version}`}:${await sha256(key)}`;
}

export function leaseShardOf(key: string): string {
  return `leases-${hashText(key) % LEASE_SHARDS}`;
}

/** One of Cloudflare's location hints. */
export function regionOf({ continent, longitude }: Place): string {
  const east = Number(longitude);
  if (continent === "EU") return east > 19 ? "eeur" : "weur";
  if (continent === "AS") return east < 63 ? "me" : "apac";
  return { OC: "oc", SA: "sam", AF: "afr" }[continent ?? ""] ?? (east < -100 ? "wnam" : "enam");
}

/**
 * The relays for an isolate, the best first: its own, the next in its region, and one elsewhere. A location keeps to
 * one relay, so that this stays up to date. When that is crowded, `lot`, a number below 1, spreads its isolates.
 */
export function relaysFor(place: Place, lot?: number): string[] {
  const region = regionOf(place);
  const own = lot === undefined ? hashText(place.colo ?? "") : Math.floor(lot * RELAYS_IN_REGION);
  const name = (hint: string, step: number) => `region-${hint}-${(own + step) % RELAYS_IN_REGION}`;
  return [name(region, 0), name(region, 1), name(region === "enam" ? "wnam" : "enam", 0)];
}

export const regionOfRelay = (name: string) => name.split("-")[1] as string;

export const regionsOf = (relays: string[]) => [...new Set(relays.map(regionOfRelay))];
