import { isRecord, isStringArray, parseJson } from "./json.ts";

export const MAX_HINTS_LENGTH = 12_000;
export const MAX_HELD_LAYOUTS = 50;

/** What the router tells the server about a navigation. None of it is trusted. */
export interface Hints {
  /** The envelope of what the client holds, with the epoch of the oldest part that it offers for reuse. */
  envelope?: unknown;
  /** The matched path of the page on screen; under a modal, that of its background. */
  source?: string;
  /** Asks to leave out the layouts that the source shares with the target. */
  retain?: boolean;
  /** Ids of static layouts that the client holds. */
  held?: string[];
  /** "auto" takes a static page whole, and a dynamic one down to its first loading UI. "navigation" also goes past `navigation()`. */
  prefetch?: "auto" | "full" | "navigation";
  /** The router of `pages/` is asking. */
  pages?: boolean;
}

export function encodeHints(hints: Hints): string {
  const text = JSON.stringify(hints).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  if (text.length <= MAX_HINTS_LENGTH) return text;
  const { held = [], ...rest } = hints;
  return encodeHints(
    held.length > 0 ? { ...rest, held: held.slice(0, held.length >> 1) } : { prefetch: hints.prefetch },
  );
}

/** Undefined if the header is too long or broken. Only the first 50 distinct held ids are kept. */
export function parseHints(header: string): Hints | undefined {
  const value = header.length <= MAX_HINTS_LENGTH ? parseJson(header) : undefined;
  if (!isRecord(value)) return undefined;
  const { envelope, source, retain, held = [], prefetch } = value;
  if (!isStringArray(held) || (source !== undefined && typeof source !== "string")) return undefined;
  if (prefetch !== undefined && prefetch !== "auto" && prefetch !== "full" && prefetch !== "navigation")
    return undefined;
  return {
    envelope,
    source,
    retain: retain === true,
    ...(value.pages === true && { pages: true }),
    held: [...new Set(held)].slice(0, MAX_HELD_LAYOUTS),
    prefetch,
  };
}
