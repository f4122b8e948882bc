import { FOREVER, type Life } from "../../../protocol/cache/life.ts";
import type { Fill } from "../../request/fill.ts";
import { currentScope } from "../../request/scope.ts";
import { profileNamed } from "../profiles.ts";
import { appTags } from "../tags.ts";

const FIELDS = ["stale", "revalidate", "expire"] as const;

function fillFor(api: string): Fill {
  const { fill, privateFill } = currentScope()?.cache ?? {};
  const own = fill?.kind === "use cache" ? fill : privateFill;
  if (own) return own;
  throw new Error(`${api} was called outside "use cache". Put the directive at the top of the calling function.`);
}

export function cacheTag(...tags: string[]): void {
  const fill = fillFor("cacheTag()");
  for (const tag of appTags(tags, "cacheTag()")) fill.tags.add(tag);
}

export function cacheLife(profile: string | Partial<Life>): void {
  const fill = fillFor("cacheLife()");
  const life = typeof profile === "string" ? profileNamed(profile, "cacheLife()") : checked(profile);
  const chosen = (fill.chosenLife ??= {});
  for (const field of FIELDS) {
    if (life[field] !== undefined) chosen[field] = Math.min(life[field], chosen[field] ?? FOREVER);
  }
}

function checked(life: Partial<Life>): Partial<Life> {
  const isSeconds = (value: unknown) => value === undefined || (typeof value === "number" && value >= 0);
  const isValid = typeof life === "object" && life !== null && FIELDS.every((field) => isSeconds(life[field]));
  if (isValid && (life.revalidate ?? 0) <= (life.expire ?? Infinity)) return life;
  throw new TypeError(
    `cacheLife(): ${JSON.stringify(life)} is no lifetime. Give a profile's name, or seconds for stale, revalidate and expire, with expire not less than revalidate.`,
  );
}
