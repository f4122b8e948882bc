import type { Life } from "../../protocol/cache/life.ts";
import { nextTask } from "../platform/clock.ts";
import { runCacheable } from "../request/cacheable.ts";
import { type CacheScope, type Data, dependOn, type Fill, newFill } from "../request/fill.ts";
import { reportError } from "../request/report.ts";
import type { Visit } from "../request/visit.ts";
import { guardBindings } from "./binding-holes.ts";
import type { RenderJob } from "./render-route.ts";

/** What a render had done when only the request, or uncached I/O, could have taken it further. */
export interface Pass<Result> {
  /** It may only settle because of the abort, or never. */
  result: Promise<Result>;
  isComplete: boolean;
  /** What the render was left waiting for, as far as we can see. */
  waitsFor: Set<string>;
  /** The cached data that it used, by key. */
  data: Map<string, Data>;
  fill: Fill;
}

/** For a prefetch that is rendered for one visitor, and stored nowhere. */
interface Visitor {
  visit: Visit;
  mayCall(api: string): boolean;
  mayUse(life: Life): boolean;
}

type Job = RenderJob & { visitor?: Visitor };

export const never = <Value = never>() => new Promise<Value>(() => {});

/** Such data would be out of date before the shell that holds it is seen. */
const isShortLived = ({ stale, expire }: Life) => expire < 300 || stale < 30;

/**
 * Runs `work` as far as it gets without a request. A first pass fills the caches, and in the time that this takes,
 * uncached I/O may finish too. So if there was any wait, a second pass runs on those results and gets a single task.
 */
export async function runAhead<Result>(
  job: Job,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Pass<Result>> {
  guardBindings(job.invocation.env);
  const known = new Map<string, Data>();
  const first = await runPass(job, work, known, true);
  const isFinal = first.reads === 0 && !first.fill.volatileApi;
  return isFinal ? first : runPass(job, work, known, false);
}

async function runPass<Result>(
  { invocation, target, options, fill: parent, visitor }: Job,
  work: (signal: AbortSignal) => Promise<Result>,
  known: Map<string, Data>,
  mayRead: boolean,
): Promise<Pass<Result> & { reads: number }> {
  const controller = new AbortController();
  const [waitsFor, data, reading] = [new Set<string>(), new Map<string, Data>(), new Set<Promise<unknown>>()];
  const fill = newFill("route", parent);
  const hole = (api: string) => (waitsFor.add(api), never());
  fill.hole = (api) => (visitor?.mayCall(api) ? undefined : hole(api));
  const failures: unknown[] = [];
  let [reads, isComplete] = [0, false];

  const readData: CacheScope["readData"] = async (key, read) => {
    if (!known.has(key) && mayRead && !controller.signal.aborted) {
      reads++;
      const pending = read().catch((error) => void failures.push(error));
      reading.add(pending);
      const found = await pending.finally(() => reading.delete(pending));
      if (found && (visitor ? visitor.mayUse(found.life) : !isShortLived(found.life))) known.set(key, found);
    }
    const found = known.get(key);
    if (!found) return hole("a short-lived cache");
    data.set(key, found);
    dependOn(fill, found.tags, found.life);
    return found;
  };

  const result = runCacheable(invocation, target, { options, fill, readData, givenVisit: visitor?.visit }, () =>
    work(controller.signal),
  );
  void result.catch(() => {}).then(() => (isComplete = !controller.signal.aborted));
  for (await nextTask(); reading.size > 0 && failures.length === 0; await nextTask()) await Promise.all(reading);
  controller.abort();
  // The app may catch the error of a cached function, and what it shows then must not become everyone's shell.
  if (failures.length > 0) {
    reportError(failures[0], {
      routeType: target.route.kind === "page" ? "render" : "route",
      routePath: target.route.id,
    });
    throw failures[0];
  }
  return { result, isComplete, waitsFor, data, fill, reads };
}

/** Runs `work` on the data that a pass used. */
export function runAgain<Result>(
  { invocation, target, options }: RenderJob,
  { data }: Pass<unknown>,
  fill: Fill,
  work: () => Promise<Result>,
): Promise<Result> {
  const readData: CacheScope["readData"] = async (key, read) => data.get(key) ?? (fill.hole ? never() : read());
  return runCacheable(invocation, target, { options, fill, readData }, work);
}
