import { decodeFormState } from "@vitejs/plugin-rsc/rsc/server.node";
import { evaluateEnvelope } from "../../protocol/envelope.ts";
import { NEVER_STORE } from "../../protocol/http.ts";
import { ACTION_RESULT_ID } from "../../protocol/segments.ts";
import { signalOf } from "../../protocol/signals.ts";
import { withFreshRender } from "../app-router/serve-page.ts";
import { settleInvalidations } from "../data-cache/invalidation/outbox.ts";
import { locationOf } from "../http/location.ts";
import { pageHead } from "../payload/page-head.ts";
import { renderFlight, streamPayload } from "../render/flight.ts";
import { respondWithDocument } from "../render/for-visitor.ts";
import { randomIdPrefix } from "../render/id-prefix.ts";
import { buildModel, loadPage } from "../render/model.ts";
import { reportError } from "../request/report.ts";
import type { Dispatch, Visit } from "../request/visit.ts";
import { runPerRequest } from "../route-cache/per-request.ts";
import { envelopeOf, type PageRoute, type Target } from "../routes/targets.ts";
import { type ActionCall, decodeCall, unknownAction } from "./decode.ts";
import { keepingScope } from "./keep-scope.ts";
import { redirectWithPage } from "./redirect.ts";

type Outcome = { value: unknown } | { error: unknown };

/** What an action needs from the pipeline. */
export interface Pipeline {
  dispatch: Dispatch;
  /** Gives the proxy's refusal of the action with this id, if it has one. */
  guard?(id: string): Promise<Response | undefined>;
}

/** Answers a post to a page. One that calls no action, as from a payment provider, gets the page. */
export async function runAction(
  target: Target<PageRoute>,
  visit: Visit,
  { dispatch, guard }: Pipeline,
): Promise<Response> {
  const call = await decodeCall(visit);
  if (call instanceof Response) return call;
  if (!call) return answerWithDocument(target, visit, {});
  const refusal = await guard?.(call.id);
  if (refusal) return refusal;
  const outcome = await runPerRequest(target, "action", () => perform(call));
  // The values that it closed over were sealed by a build whose key is gone, so its own code never began.
  if ("error" in outcome && Object(outcome.error).isUnknownAction) return unknownAction();
  return call.form
    ? answerForm(call.form, outcome, target, visit)
    : answerRouter(call, outcome, target, visit, dispatch);
}

async function perform(call: ActionCall): Promise<Outcome> {
  let outcome: Outcome;
  try {
    outcome = { value: keepingScope(await call.run()) };
  } catch (error) {
    outcome = { error };
  }
  // An action whose invalidation failed has failed, whatever it returned.
  return settleInvalidations().then(
    () => outcome,
    (error: unknown) => ({ error }),
  );
}

function answerWithDocument(
  target: Target<PageRoute>,
  visit: Visit,
  after: Parameters<typeof respondWithDocument>[3],
): Promise<Response> {
  return withFreshRender(target, async (freshness) =>
    respondWithDocument(await loadPage(target), visit, freshness, after),
  );
}

async function answerForm(
  form: FormData,
  outcome: Outcome,
  target: Target<PageRoute>,
  visit: Visit,
): Promise<Response> {
  if ("value" in outcome)
    return answerWithDocument(target, visit, { formState: await decodeFormState(outcome.value, form) });
  const signal = signalOf(outcome.error);
  if (signal?.kind === "access") return answerWithDocument(target, visit, { thrown: signal.status });
  if (signal)
    return new Response(null, {
      status: 303,
      headers: { location: locationOf(signal.url), "cache-control": NEVER_STORE },
    });
  reportError(outcome.error, { routeType: "action", routePath: target.route.id });
  throw outcome.error;
}

async function answerRouter(
  call: ActionCall,
  outcome: Outcome,
  target: Target<PageRoute>,
  visit: Visit,
  dispatch: Dispatch,
): Promise<Response> {
  const signal = "error" in outcome ? signalOf(outcome.error) : undefined;
  if (signal?.kind === "redirect") return redirectWithPage(signal, target, visit, dispatch);
  const result = "error" in outcome ? Promise.reject(outcome.error) : Promise.resolve(outcome.value);
  result.catch(() => {});
  const status = "error" in outcome ? (signal?.status ?? 500) : 200;
  const options = {
    identifierPrefix: randomIdPrefix(),
    temporaryReferences: call.temporaryReferences,
    onError: (error: unknown) => reportError(error, { routeType: "action", routePath: target.route.id }),
  };

  return withFreshRender(target, async (freshness) => {
    const envelope = envelopeOf(target.route, freshness.epoch);
    // The UI of this build must never reach the client of another.
    if (!visit.effects.needsRefresh || evaluateEnvelope(visit.hints?.envelope, envelope).verdict !== "compatible") {
      const head = { kind: "result", envelope, refresh: visit.effects.needsRefresh || undefined } as const;
      return streamPayload(head, renderFlight({ [ACTION_RESULT_ID]: result }, options), status);
    }
    const page = await loadPage(target);
    const head = pageHead(target, page.tree, freshness, { source: visit.hints?.source });
    const model = buildModel(page, head.tree, { search: visit.routeSearch, streamsMetadata: true, isDocument: false });
    return streamPayload(head, renderFlight({ ...model, [ACTION_RESULT_ID]: result }, options), status);
  });
}
