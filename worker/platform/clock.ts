export interface Clock {
  now(): number;
  /** Returns a function that cancels the timer. */
  after(milliseconds: number, callback: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  after(milliseconds, callback) {
    const timer = setTimeout(callback, milliseconds);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, milliseconds: number): Promise<void> {
  return new Promise((resolve) => clock.after(milliseconds, resolve));
}

/**
 * Rejects if `work` takes too long. A promise that another request made never settles once that request is gone, so
 * every wait on one goes through here.
 */
export function within<Result>(
  clock: Clock,
  milliseconds: number,
  work: Promise<Result>,
  message?: string,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(milliseconds, () =>
      reject(new Error(message ?? `No answer within ${milliseconds} ms.`)),
    );
    work.then(resolve, reject).finally(cancel);
  });
}

/** Lets React, or anything else, finish the work that needs no I/O. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
