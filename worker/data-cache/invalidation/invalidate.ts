// The build looks for this module in the bundle to learn whether the app can invalidate anything.
import { hashText } from "../../../protocol/cache/hash.ts";
import type { Invalidation } from "../../ledger/messages.ts";
import { invalidationSeconds } from "../../platform/settings.ts";
import { presentEpoch } from "../../request/epoch-cookie.ts";
import { noteRequestApi } from "../../request/fill.ts";
import { currentScope, type Invocation } from "../../request/scope.ts";
import type { Visit } from "../../request/visit.ts";
import { commit } from "./commit.ts";
import { holding, type Outbox, outboxes } from "./outbox.ts";

/** `grace` is for how many seconds entries with this tag may still be served while they are replaced. */
export function invalidate(api: string, tag: string, grace: number): void {
  const scope = currentScope();
  if (scope) noteRequestApi(scope, api);
  if (!scope || scope.role === "render") {
    const when = scope ? "while a page was rendering" : "outside a request";
    throw new Error(`${api} was called ${when}. Call it in a server action, a route handler or after().`);
  }
  const { invocation, role, visit } = scope;
  if (visit && role === "action" && grace === 0) visit.effects.needsRefresh = true;

  const outbox = outboxes.get(invocation) ?? openOutbox(invocation, visit);
  const invalidation = { tag: hashText(tag), grace };
  const isFirst = outbox.waiting.push(invalidation) === 1;
  if (holding.has(invocation) && visit?.request.signal.aborted) sendAhead(invocation, [invalidation]);
  if (!isFirst || holding.has(invocation)) return;
  // No caller is left to hear of a failure. The delay gathers the calls that follow at once.
  invocation.waitUntil(Promise.resolve().then(outbox.flush).catch(console.error));
}

/** Once its caller has left, a request may be cut off before its end. If it gets there, these are sent once more. */
function sendAhead(invocation: Invocation, invalidations: Invalidation[]): void {
  if (invalidations.length > 0) invocation.waitUntil(commit(invocation.env, invalidations).catch(console.error));
}

function openOutbox(invocation: Invocation, visit: Visit | undefined): Outbox {
  let sent: Promise<unknown> = Promise.resolve();
  const outbox: Outbox = {
    waiting: [],
    async flush() {
      if (outbox.waiting.length > 0) {
        const sending = commit(invocation.env, outbox.waiting.splice(0)).then(
          (epoch) => visit && presentEpoch(visit, epoch, invalidationSeconds(invocation.env)),
        );
        invocation.waitUntil(sending.catch(() => {}));
        sent = Promise.all([sent, sending]);
      }
      await sent;
    },
  };
  outboxes.set(invocation, outbox);
  visit?.request.signal.addEventListener("abort", () => sendAhead(invocation, [...outbox.waiting]));
  return outbox;
}
