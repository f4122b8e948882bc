import type { Target } from "../routes.ts";

// `useId` in server components counts from 1 in every render, and one screen shows the segments of several renders.

/** For a render that must give the same ids whenever it is repeated. */
export function idPrefixOf({ route, segments }: Target): string {
  let hash = 0;
  for (const character of route.id + segments.join("/")) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  return (hash >>> 0).toString(36);
}

export const randomIdPrefix = (): string => Math.random().toString(36).slice(2, 8);
