import { basePath } from "virtual:selvage/settings";
import { hashText } from "../../protocol/cache/hash.ts";
import { FOREVER } from "../../protocol/cache/life.ts";
import type { OwnerAnswers } from "../../protocol/cache/owner.ts";
import { removeBasePath, splitPath } from "../../protocol/path.ts";
import { planOf } from "../platform/cache-plan.ts";
import { findEntry, keyOf, type RouteMeta } from "../route-cache/route-entry.ts";
import { findTarget, type Target } from "../routes/targets.ts";
import { BUILT_ID, type Entry } from "../store/entry.ts";
import { shelf } from "../store/isolate.ts";
import type { Link } from "../store/link.ts";
import { epochIn, type Verdict } from "../store/verdict.ts";

type Inspection = OwnerAnswers["inspect"];

const REASONS: Record<Verdict["reason"], string> = {
  fresh: "nothing that it depends on has been invalidated, and it is within its lifetime",
  aged: "its lifetime has run out",
  invalidated: "something that it depends on was invalidated after its render began",
  variables: "it was rendered before a variable or secret changed",
  forgotten: "it is older than the oldest invalidation that the ledger remembers",
  "other-ledger": "it was rendered under another ledger",
};

/** Says what a request for `path` would get, and why. It renders nothing, and runs neither the proxy nor rewrites. */
export async function inspect(link: Link, path: string): Promise<Inspection> {
  const { epoch } = shelf.replica.marks;
  const inner = removeBasePath(path, basePath);
  const segments = inner === undefined ? undefined : splitPath(inner);
  const target = segments?.every((segment) => segment.isWellFormed()) ? findTarget(segments) : undefined;
  if (target) return { path, route: target.route.pattern, epoch, ...(await inspectTarget(link, target)) };
  return {
    path,
    epoch,
    state: "not-found",
    reason: "no route has this path. If it is rewritten, inspect its destination",
  };
}

async function inspectTarget(link: Link, target: Target): Promise<Pick<Inspection, "state" | "reason" | "entry">> {
  const {
    isCached,
    isPrerendered,
    isClosed,
    dynamicReason = "development renders every request",
  } = planOf(target.route);
  const key = keyOf(target);
  const built = isPrerendered || isClosed ? await shelf.loadPrerendered(link, key) : undefined;
  if (isClosed && !built)
    return { state: "not-found", reason: "generateStaticParams does not list it, and dynamicParams is false" };
  if (!isCached) return { state: "dynamic", reason: dynamicReason };

  const entry = (await findEntry(link, target)) as Entry<RouteMeta> | undefined;
  if (!entry || entry.life.expire === 0) return { state: "missing", reason: "its first request will render it" };
  if (entry.meta.kind === "dynamic") return { state: "dynamic", reason: `uses ${entry.meta.reason}` };

  const { marks } = shelf.replica;
  const { state, reason } = shelf.judge(entry, Date.now());
  const { createdAt, tags, life, bytes } = entry;
  const epoch = epochIn(marks, entry);
  return {
    state,
    reason: REASONS[reason],
    entry: {
      source: entry.id === BUILT_ID ? "build" : "request",
      createdAt,
      epoch,
      revalidate: life.revalidate < FOREVER ? life.revalidate : undefined,
      bytes: bytes.length,
      tags,
      invalidatedTags: tags.filter((tag) => (marks.get(hashText(tag))?.[1] ?? 0) > epoch),
    },
  };
}
