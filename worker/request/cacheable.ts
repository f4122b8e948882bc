import { basePath } from "virtual:selvage/settings";
import { addBasePath } from "../../protocol/path.ts";
import { pathOf, type Target } from "../routes/targets.ts";
import type { CacheScope, Fill } from "./fill.ts";
import { type Invocation, runInScope } from "./scope.ts";
import { blankVisit } from "./visit.ts";

export const pathnameOf = (target: Target) => addBasePath(pathOf(target), basePath);

/** Runs `work` where it cannot see the visitor. What it depends on is collected in `fill`. */
export function runCacheable<Result>(
  invocation: Invocation,
  target: Target,
  cache: Pick<CacheScope, "options" | "readData" | "givenVisit"> & { fill: Fill },
  work: () => Promise<Result>,
): Promise<Result> {
  const blank = cache.options.dynamic === "force-static" ? blankVisit(pathnameOf(target)) : cache.givenVisit;
  return runInScope({ invocation, target, cache: { ...cache, isDraft: false, givenVisit: blank } }, work);
}
