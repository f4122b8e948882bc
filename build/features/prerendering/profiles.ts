import { FOREVER, type Life } from "../../../protocol/cache/life.ts";
import type { Project } from "../../project/project.ts";
import { BuildError } from "../../messages/build-error.ts";

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
export const YEAR = 365 * DAY;

const BUILT_IN: Record<string, Partial<Life>> = {
  seconds: { stale: 30, revalidate: 1, expire: MINUTE },
  minutes: { stale: 5 * MINUTE, revalidate: MINUTE, expire: HOUR },
  hours: { stale: 5 * MINUTE, revalidate: HOUR, expire: DAY },
  days: { stale: 5 * MINUTE, revalidate: DAY, expire: 7 * DAY },
  weeks: { stale: 5 * MINUTE, revalidate: 7 * DAY, expire: 30 * DAY },
  max: { stale: 5 * MINUTE, revalidate: 30 * DAY, expire: YEAR },
};

/** Every `cacheLife` profile, with what it leaves out taken from the default one. */
export function profilesOf({ config, configFile }: Project): Record<string, Life> {
  const complete = (name: string, written: Partial<Life> = {}, rest: Life): Life => {
    const { stale = rest.stale, revalidate, expire = rest.expire } = written;
    if (Math.min(stale, revalidate ?? 0, expire) < 0 || (written.expire ?? Infinity) < (revalidate ?? 0)) {
      throw new BuildError(
        `${configFile}: \`cacheLife.${name}\` is ${JSON.stringify(written)}. Its values must be 0 or more, and expire must not be less than revalidate.`,
      );
    }
    const capped = (seconds: number) => Math.min(seconds, FOREVER);
    return { stale: capped(stale), revalidate: capped(revalidate ?? rest.revalidate), expire: capped(expire) };
  };
  const standard = { stale: config.staleTimes.static, revalidate: 15 * MINUTE, expire: FOREVER };
  const fallback = complete("default", config.cacheLife.default, standard);
  const written = Object.entries({ default: {}, ...BUILT_IN, ...config.cacheLife });
  return Object.fromEntries(written.map(([name, life]) => [name, complete(name, life, fallback)]));
}
