import { FOREVER, type Life } from "../../../protocol/cache/life.ts";
import { BUILT_IN_LIVES, STANDARD_LIFE } from "../../project/config/cache-lives.ts";
import type { Project } from "../../project/project.ts";
import { BuildError } from "../../messages/build-error.ts";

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
  const standard = { stale: config.staleTimes.static, ...STANDARD_LIFE };
  const fallback = complete("default", config.cacheLife.default, standard);
  const written = Object.entries({ default: {}, ...BUILT_IN_LIVES, ...config.cacheLife });
  return Object.fromEntries(written.map(([name, life]) => [name, complete(name, life, fallback)]));
}
