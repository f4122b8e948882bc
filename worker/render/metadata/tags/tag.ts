import type { OneOrMany } from "../../../../types/metadata.d.ts";
import { listOf } from "../values.ts";

export type Tag = [element: "title" | "meta" | "link", attributes: Record<string, string>];

export function tag(element: Tag[0], attributes: object): Tag {
  const present = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== null);
  return [element, Object.fromEntries(present.map(([name, value]) => [name, String(value)]))];
}

/** One `<meta>` for each value that is not empty. */
function metas(attribute: string, key: string, values: OneOrMany<unknown>): Tag[] {
  return listOf(values).flatMap((content) => (content === "" ? [] : [tag("meta", { [attribute]: key, content })]));
}

export const named = (name: string, values: OneOrMany<unknown>): Tag[] => metas("name", name, values);
export const property = (name: string, values: OneOrMany<unknown>): Tag[] => metas("property", name, values);
export const links = (rel: string, hrefs: OneOrMany<unknown>): Tag[] =>
  listOf(hrefs).map((href) => tag("link", { rel, href }));

export const separateWords = (name: string, separator: string): string =>
  name.replace(/[A-Z]/g, (letter) => separator + letter.toLowerCase());
