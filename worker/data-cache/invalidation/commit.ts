import { ledgerOf } from "../../ledger/bindings.ts";
import { patienceFor } from "../../ledger/followers.ts";
import type { Invalidation } from "../../ledger/messages.ts";
import { regionsOf } from "../../ledger/names.ts";
import { systemClock, within } from "../../platform/clock.ts";
import { invalidationSeconds } from "../../platform/settings.ts";
import { shelf } from "../../store/isolate.ts";

const DEADLINE = 10_000;

export interface Receipt {
  epoch: number;
  /** The regions that have not confirmed it. The caller must make them known. */
  unreached: string[];
}

/** Writes invalidations to the ledger and to this isolate's replica. */
export async function commit(env: Record<string, unknown>, invalidations: Invalidation[]): Promise<Receipt> {
  const { replica } = shelf;
  const startedAt = Date.now();
  const patience = patienceFor(invalidationSeconds(env) * 1000);
  const send = async () =>
    within(systemClock, DEADLINE, ledgerOf(env).invalidate(replica.cursor, invalidations, patience));
  try {
    // Invalidating twice costs at most a render, so it is safe to repeat.
    const changes = await send().catch((error: { retryable?: boolean; overloaded?: boolean }) =>
      error.retryable && !error.overloaded ? send() : Promise.reject(error),
    );
    replica.accept(changes, startedAt);
    return { epoch: replica.marks.epoch, unreached: regionsOf(changes.unreached ?? []) };
  } catch (cause) {
    throw new Error("The invalidation did not reach the ledger, so old pages may still be served. Try again.", {
      cause,
    });
  }
}
