// The build looks for this module in the bundle to learn whether the app can invalidate anything.
import { hashText } from "../../../protocol/cache/hash.ts";
import { describeUnreached } from "../../../protocol/cache/owner.ts";
import type { Invalidation } from "../../ledger/messages.ts";
import { invalidationSeconds } from "../../platform/settings.ts";
import { presentEpoch } from "../../request/epoch-cookie.ts";
import { noteRequestApi } from "../../request/fill.ts";
import { reportError } from "../../request/report.ts";
import { currentScope, runInScope, type Scope } from "../../request/scope.ts";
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

  const outbox = outboxes.get(invocation) ?? openOutbox(scope);
  const invalidation = { tag: hashText(tag), grace };
  const isFirst = outbox.waiting.push(invalidation) === 1;
  if (holding.has(invocation) && visit?.request.signal.aborted) sendAhead(scope, [invalidation]);
  if (!isFirst || holding.has(invocation)) return;
  // No caller is left to hear of a failure. The delay gathers the calls that follow at once.
  invocation.waitUntil(Promise.resolve().then(outbox.flush).catch(console.error));
}

/** Gives their epoch. The write has happened, so a region that is cut off is told to the app and fails no request. */
async function send(scope: Scope, invalidations: Invalidation[]): Promise<number> {
  const { invocation, role, target, visit } = scope;
  const { epoch, unreached } = await commit(invocation.env, invalidations);
  if (unreached.length > 0) {
    const routeType = role === "action" || role === "proxy" ? role : target?.route.kind === "page" ? "render" : "route";
    const site = { routeType, routePath: target?.route.id ?? visit?.pathname ?? "" } as const;
    runInScope(scope, () => reportError(new Error(describeUnreached(unreached)), site));
  }
  return epoch;
}

/** Once its caller has left, a request may be cut off before its end. If it gets there, these are sent once more. */
function sendAhead(scope: Scope, invalidations: Invalidation[]): void {
  if (invalidations.length > 0) scope.invocation.waitUntil(send(scope, invalidations).catch(console.error));
}

function openOutbox(scope: Scope): Outbox {
  const { invocation, visit } = scope;
  let sent: Promise<unknown> = Promise.resolve();
  const outbox: Outbox = {
    waiting: [],
    async flush() {
      if (outbox.waiting.length > 0) {
        const sending = send(scope, outbox.waiting.splice(0)).then(
          (epoch) => visit && presentEpoch(visit, epoch, invalidationSeconds(invocation.env)),
        );
        invocation.waitUntil(sending.catch(() => {}));
        sent = Promise.all([sent, sending]);
      }
      await sent;
    },
  };
  outboxes.set(invocation, outbox);
  visit?.request.signal.addEventListener("abort", () => sendAhead(scope, [...outbox.waiting]));
  return outbox;
}
