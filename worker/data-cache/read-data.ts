import type { Content } from "../../protocol/cache/content.ts";
import { kindOf } from "../../protocol/cache/plan.ts";
import { plan } from "../platform/cache-plan.ts";
import { dependOn, type Fill, missingBinding } from "../request/fill.ts";
import { runInScope, type Scope } from "../request/scope.ts";
import { urlSegmentsOf } from "../routes/targets.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import { readEntry, type Rendered, type Wanted } from "../store/read-entry.ts";
import { epochIn } from "../store/verdict.ts";
import { outboxes } from "./invalidation/outbox.ts";
import { lastingKindsOf, readerOf } from "./reader.ts";
import { hashTags, pathTagsOf } from "./tags.ts";

/** Reads a piece of data through the cache, and makes the enclosing cacheable render depend on it. */
export function readData<Meta>(
  scope: Scope,
  key: string,
  render: () => Promise<Rendered<Meta> | undefined>,
): Promise<Content<Meta> | undefined> {
  const read = () => readStored(scope, key, render);
  return (scope.cache?.readData?.(key, read) ?? read()) as Promise<Content<Meta> | undefined>;
}

async function readStored(scope: Scope, key: string, render: Wanted["render"]): Promise<Content | undefined> {
  await outboxes.get(scope.invocation)?.flush();
  const fill = scope.cache?.fill;
  const [link, kind] = [linkOf(scope), kindOf(key)];
  const { entry } = await readEntry(shelf, link, {
    key,
    isData: true,
    isLasting: lastingKindsOf(scope.invocation).includes(kind),
    reader: readerOf(scope),
    ignoresVariables: kind === "fetch",
    isPrerendered: plan?.dataKinds.includes(kind),
    pathTags: routeTagsOf(scope),
    // Stale data would be stored again as new.
    acceptsStale: !fill,
    render,
  });
  if (entry) (link.dataRead ??= new Set()).add(entry);
  if (entry && fill) {
    dependOn(fill, entry.tags, entry.life);
    fill.oldestEpoch = Math.min(fill.oldestEpoch, epochIn(shelf.replica.marks, entry, entry.oldestEpoch));
    fill.reads ??= "cached";
  }
  return entry;
}

function routeTagsOf({ cache, target }: Scope): number[] | undefined {
  return cache && target && (cache.pathTags ??= hashTags(pathTagsOf(target.route, urlSegmentsOf(target))));
}

/** Runs a cached function where it cannot see the visitor. */
export async function runInFill<Result>(scope: Scope, fill: Fill, work: () => Promise<Result>): Promise<Result> {
  const { options = {}, isDraft = false, pathTags } = scope.cache ?? {};
  const { invocation, target } = scope;
  const result = await runInScope({ invocation, target, cache: { options, isDraft, pathTags, fill } }, work);
  if (fill.binding) throw missingBinding(fill.binding);
  return result;
}

/** Whether the caller must not use stored data. */
export function bypassesData({ cache }: Scope): boolean {
  return cache?.isDraft === true || cache?.fill?.kind === "unstable_cache";
}
