import { hashText } from "../../protocol/cache/hash.ts";
import type { Target } from "../routes/targets.ts";

// `useId` in server components counts from 1 in every render, and one screen shows the segments of several renders.

/** For a render that must give the same ids whenever it is repeated. */
export function idPrefixOf({ route, segments }: Target): string {
  return hashText(route.id + segments.join("/")).toString(36);
}

export const randomIdPrefix = (): string => Math.random().toString(36).slice(2, 8);
