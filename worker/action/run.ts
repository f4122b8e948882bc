import { decodeFormState } from "@vitejs/plugin-rsc/rsc/server.node";
import { evaluateEnvelope } from "../../protocol/envelope.ts";
import { NEVER_STORE } from "../../protocol/http.ts";
import { ACTION_RESULT_ID } from "../../protocol/segments.ts";
import { signalOf } from "../../protocol/signals.ts";
import { settleInvalidations, withFreshRender } from "../cache/serve.ts";
import { pageHead } from "../page/head.ts";
import { locationOf } from "../page/location.ts";
import { guardAction } from "../pipeline/action-guard.ts";
import type { Dispatch } from "../pipeline/route.ts";
import { renderFlight, streamPayload } from "../render/flight.ts";
import { respondWithDocument } from "../render/fresh.ts";
import { randomIdPrefix } from "../render/id-prefix.ts";
import { buildModel, loadPage } from "../render/model.ts";
import { reportError } from "../report.ts";
import { envelopeOf, type PageRoute, type Target } from "../routes.ts";
import type { Visit } from "../scope/visit.ts";
import { type ActionCall, decodeCall, unknownAction } from "./decode.ts";
import { redirectWithPage } from "./redirect.ts";

type Outcome = { value: unknown } | { error: unknown };

/** Answers a post to a page. One that calls no action, as from a payment provider, gets the page. */
export async function runAction(target: Target<PageRoute>, visit: Visit, dispatch: Dispatch): Promise<Response> {
  const call = await decodeCall(visit);
  if (call instanceof Response) return call;
  if (!call) return answerWithDocument(target, visit, {});
  const refusal = await guardAction(call.id, target, visit);
  if (refusal) return refusal;
  const outcome = await withFreshRender(target, () => perform(call, visit));
  // The values that it closed over were sealed by a build whose key is gone, so its own code never began.
  if ("error" in outcome && Object(outcome.error).isUnknownAction) return unknownAction();
  return call.form
    ? answerForm(call.form, outcome, target, visit)
    : answerRouter(call, outcome, target, visit, dispatch);
}

async function perform(call: ActionCall, visit: Visit): Promise<Outcome> {
  let outcome: Outcome;
  visit.phase = "action";
  try {
    outcome = { value: await call.run() };
  } catch (error) {
    outcome = { error };
  }
  visit.phase = "render";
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
    if (!visit.needsRefresh || evaluateEnvelope(visit.hints?.envelope, envelope).verdict !== "compatible") {
      const head = { kind: "result", envelope, refresh: visit.needsRefresh || undefined } as const;
      return streamPayload(head, renderFlight({ [ACTION_RESULT_ID]: result }, options), status);
    }
    const page = await loadPage(target);
    const head = pageHead(target, page.tree, freshness, { source: visit.hints?.source });
    const model = buildModel(page, head.tree, { search: visit.routeSearch, streamsMetadata: true, isDocument: false });
    return streamPayload(head, renderFlight({ ...model, [ACTION_RESULT_ID]: result }, options), status);
  });
}
