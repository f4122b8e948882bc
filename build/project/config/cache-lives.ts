import { FOREVER, type Life } from "../../../protocol/cache/life.ts";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
export const YEAR = 365 * DAY;

/** The `default` profile. Its `stale` comes from `staleTimes`. */
export const STANDARD_LIFE = { revalidate: 15 * MINUTE, expire: FOREVER };

export const BUILT_IN_LIVES: Record<string, Partial<Life>> = {
  seconds: { stale: 30, revalidate: 1, expire: MINUTE },
  minutes: { stale: 5 * MINUTE, revalidate: MINUTE, expire: HOUR },
  hours: { stale: 5 * MINUTE, revalidate: HOUR, expire: DAY },
  days: { stale: 5 * MINUTE, revalidate: DAY, expire: 7 * DAY },
  weeks: { stale: 5 * MINUTE, revalidate: 7 * DAY, expire: 30 * DAY },
  max: { stale: 5 * MINUTE, revalidate: 30 * DAY, expire: YEAR },
};
