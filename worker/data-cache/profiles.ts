import { profiles } from "virtual:selvage/app";
import type { Life } from "../../protocol/cache/life.ts";

export function profileNamed(name: string, api: string): Life {
  if (Object.hasOwn(profiles, name)) return profiles[name] as Life;
  const known = Object.keys(profiles).join(", ");
  throw new Error(`${api}: there is no profile "${name}". Use one of ${known}, or add it to cacheLife in next.config.`);
}
