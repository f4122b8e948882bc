import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";

type Work = (...values: unknown[]) => unknown;

/**
 * Modules take a snapshot of the async context while they load, to get an empty one. workerd ties it to the request
 * that loads them, and throws in any other. There it now gives the empty context. Call this outside any request.
 */
export function loosenSnapshots(): void {
  const take = AsyncLocalStorage.snapshot.bind(AsyncLocalStorage);
  const empty = take();
  function snapshot() {
    const taken = take();
    return (work: Work, ...values: unknown[]): unknown => {
      let hasEntered = false;
      try {
        return taken(() => ((hasEntered = true), work(...values)));
      } catch (error) {
        if (hasEntered) throw error;
        return empty(work, ...values);
      }
    };
  }
  function bind(work: Work, _type?: string, self?: unknown): Work {
    const run = snapshot();
    return function (this: unknown, ...values) {
      return run(() => work.apply(self ?? this, values));
    };
  }
  Object.assign(AsyncLocalStorage, { snapshot, bind });
  Object.assign(AsyncResource, { bind });
}
