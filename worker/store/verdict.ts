import type { Marks } from "../ledger/marks.ts";
import type { Entry } from "./entry.ts";

export type Verdict =
  | { state: "fresh"; reason: "fresh" }
  /** It may be served while it is replaced. */
  | { state: "stale"; reason: "aged" | "invalidated" | "variables" }
  | { state: "expired"; reason: "aged" | "invalidated" | "variables" | "forgotten" | "other-ledger" };

const FRESH: Verdict = { state: "fresh", reason: "fresh" };
const BY_TAGS: Record<ReturnType<Marks["judge"]>, Verdict> = {
  fresh: FRESH,
  stale: { state: "stale", reason: "invalidated" },
  expired: { state: "expired", reason: "invalidated" },
  forgotten: { state: "expired", reason: "forgotten" },
};

/** One of an entry's epochs, in terms of the ledger that `marks` follows. */
export function epochIn(marks: Marks, entry: Entry, epoch = entry.envelope.renderEpoch): number {
  return entry.ledger === "" ? marks.start : epoch;
}

/** `pathTags` are those of the route that reads a piece of data. They also count against the data's inputs. */
export function judge(entry: Entry, marks: Marks, now: number, pathTags?: readonly number[]): Verdict {
  if (entry.ledger !== marks.ledger && entry.ledger !== "" && marks.ledger !== "") {
    return { state: "expired", reason: "other-ledger" };
  }
  const own = BY_TAGS[marks.judge(entry.tagHashes, Math.max(epochIn(marks, entry), entry.provenEpoch), now)];
  if (own.state === "expired") return own;
  const inherited = pathTags ? BY_TAGS[marks.judge(pathTags, epochIn(marks, entry, entry.oldestEpoch), now)] : FRESH;
  if (inherited.state === "expired") return inherited;

  const age = (now - entry.createdAt) / 1000;
  if (age >= entry.life.expire) return { state: "expired", reason: "aged" };
  if (own !== FRESH) return own;
  return age >= entry.life.revalidate ? { state: "stale", reason: "aged" } : inherited;
}
