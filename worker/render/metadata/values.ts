import type { OneOrMany, Url } from "../../../types/metadata.d.ts";

export function listOf<Item>(value: OneOrMany<Item> | null | undefined): Item[] {
  return ([value].flat() as (Item | null | undefined)[]).filter((item) => item !== null && item !== undefined);
}

export const isUrl = (value: unknown): value is Url => typeof value === "string" || value instanceof URL;

/** Most fields take a URL, an object with a `url`, or a list of either. */
export function descriptorsOf<Descriptor extends { url: Url }>(
  value: OneOrMany<Url | Descriptor> | null | undefined,
): Descriptor[] {
  return listOf(value)
    .map((item) => (isUrl(item) ? ({ url: item } as Descriptor) : item))
    .filter(({ url }) => url);
}
