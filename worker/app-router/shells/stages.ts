import type { ShellMeta } from "../../route-cache/shell-entry.ts";

/** The APIs that tell who the visitor is, which a prefetch for one visitor may call. */
export const OF_VISITOR = /^(cookies\(\)|headers\(\)|"use cache: private")/;
const OF_LINK = /^(params|searchParams|a short-lived cache)$/;

/** What could take a prefetch further than this shell, which was left waiting for `apis`. */
export function gainsFrom(apis: Iterable<string>): ShellMeta["gainsFrom"] {
  const all = [...apis];
  if (all.some((api) => OF_VISITOR.test(api))) return "visitor";
  return all.some((api) => OF_LINK.test(api)) ? "link" : undefined;
}
