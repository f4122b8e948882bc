import { ledgerOf } from "../../ledger/bindings.ts";
import type { Invalidation } from "../../ledger/messages.ts";
import { systemClock, within } from "../../platform/clock.ts";
import { shelf } from "../../store/isolate.ts";

const DEADLINE = 10_000;

/** Writes invalidations to the ledger and to this isolate's replica, and gives their epoch. */
export async function commit(env: Record<string, unknown>, invalidations: Invalidation[]): Promise<number> {
  const { replica } = shelf;
  const startedAt = Date.now();
  const send = async () => within(systemClock, DEADLINE, ledgerOf(env).invalidate(replica.cursor, invalidations));
  try {
    // Invalidating twice costs at most a render, so it is safe to repeat.
    const changes = await send().catch((error: { retryable?: boolean; overloaded?: boolean }) =>
      error.retryable && !error.overloaded ? send() : Promise.reject(error),
    );
    replica.accept(changes, startedAt);
    return replica.marks.epoch;
  } catch (cause) {
    throw new Error("The invalidation did not reach the ledger, so old pages may still be served. Try again.", {
      cause,
    });
  }
}
