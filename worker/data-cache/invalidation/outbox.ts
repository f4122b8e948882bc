import type { Invalidation } from "../../ledger/messages.ts";
import { currentScope, type Invocation } from "../../request/scope.ts";

/** The invalidations of one request. */
export interface Outbox {
  waiting: Invalidation[];
  /** Sends what is waiting. Rejects if this or an earlier sending failed. */
  flush(): Promise<void>;
}

export const outboxes = new WeakMap<Invocation, Outbox>();

/**
 * The requests whose action or handler is running. Their invalidations wait for its end, because code often
 * invalidates before it writes, and a render in between would be stored as new.
 */
export const holding = new WeakSet<Invocation>();

/** Waits until the invalidations of this request so far are in the ledger. Throws if one failed. */
export async function settleInvalidations(): Promise<void> {
  const scope = currentScope();
  if (scope) await outboxes.get(scope.invocation)?.flush();
}
