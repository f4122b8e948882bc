import { responseEnd } from "../request/after.ts";
import type { Invocation } from "../request/scope.ts";

/** The platform ends a request this long after its response. */
const LONGEST_MS = 30_000;
/** What is not closed by then, the platform closes. */
const CLOSING_MS = 2000;

interface Lifetime {
  work: Set<Promise<unknown>>;
  cleanUps: (() => unknown)[];
  waitUntil: Invocation["waitUntil"];
}

const lifetimes = /* @__PURE__ */ new WeakMap<Invocation, Lifetime>();

/** workerd ends a request that has no I/O of its own, even if it waits for what another request has started. */
export function allowWaiting(): void {
  void scheduler.wait(LONGEST_MS);
}

/** From here on, the request's background work is known. The result's own `waitUntil` is not counted. */
export function countWork(invocation: Invocation): Lifetime {
  if (lifetimes.has(invocation)) return lifetimes.get(invocation)!;
  const { waitUntil } = invocation;
  const work = new Set<Promise<unknown>>();
  lifetimes.set(invocation, { work, cleanUps: [], waitUntil });
  invocation.uncountedWaitUntil = waitUntil;
  invocation.waitUntil = (task) => {
    const forget = () => void work.delete(counted);
    const counted: Promise<void> = Promise.resolve(task).then(forget, forget);
    work.add(counted);
    waitUntil(task);
  };
  return lifetimes.get(invocation)!;
}

/** Where the response has left unwatched, its end is unknown. The platform then closes the request's sockets. */
export function atEnd(invocation: Invocation, cleanUp: () => unknown): void {
  const lifetime = lifetimes.get(invocation);
  if (!lifetime || lifetime.cleanUps.push(cleanUp) > 1 || invocation.hasResponded) return;
  void responseEnd(invocation).then(() => lifetime.waitUntil(endLifetime(invocation)));
}

export async function workEnd(invocation: Invocation): Promise<void> {
  const { work } = countWork(invocation);
  // The pause lets one step of a task start the next.
  do await Promise.all(work).then(() => scheduler.wait(0));
  while (work.size > 0);
}

export async function endLifetime(invocation: Invocation): Promise<void> {
  const { cleanUps } = countWork(invocation);
  await workEnd(invocation);
  await Promise.race([Promise.allSettled(cleanUps.map(async (cleanUp) => cleanUp())), scheduler.wait(CLOSING_MS)]);
}
