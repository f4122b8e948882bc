import type { Place } from "../../../worker/ledger/names.ts";

// Every figure here is an assumption.

export const REGIONS = ["enam", "wnam", "weur", "apac", "oc"];

const ROUND_TRIPS = [
  [15, 65, 85, 220, 200],
  [65, 15, 145, 170, 145],
  [85, 145, 15, 165, 260],
  [220, 170, 165, 15, 95],
  [200, 145, 260, 95, 15],
];

const PLACES: Place[] = [
  { continent: "NA", longitude: "-77" },
  { continent: "NA", longitude: "-122" },
  { continent: "EU", longitude: "5" },
  { continent: "AS", longitude: "104" },
  { continent: "OC", longitude: "151" },
];

/** In milliseconds. */
export const roundTrip = (from: string, to: string) => ROUND_TRIPS[REGIONS.indexOf(from)]![REGIONS.indexOf(to)]!;

/** For a key that the location has not read lately. KV is stored in the United States and in Europe. */
export const tripToKv = (from: string) => 30 + Math.min(roundTrip(from, "enam"), roundTrip(from, "weur"));

export const regionAt = (location: number) => REGIONS[location % REGIONS.length]!;

export const placeAt = (location: number): Place => ({
  ...PLACES[location % REGIONS.length],
  colo: `colo ${location}`,
});
