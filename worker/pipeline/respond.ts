import { builtFor, loadImageOptimizer, loadInstrumentation } from "virtual:selvage/app";
import { OWNER_PATH } from "../../protocol/cache/owner.ts";
import { failureReply, plainReply } from "../http/replies.ts";
import { assetsOf } from "../ledger/bindings.ts";
import { ownerSecret } from "../platform/settings.ts";
import { register } from "../request/instrumentation.ts";
import { reportError } from "../request/report.ts";
import { type Invocation, runInScope, type Scope } from "../request/scope.ts";
import type { Dispatch, Visit } from "../request/visit.ts";
import { readArrival } from "./arrival.ts";
import { finish } from "./finish.ts";
import { passToServer } from "./other-server.ts";
import type { Passage, Responder } from "./passage.ts";
import { fetchPublicFile } from "./public-file.ts";
import { serveRoute } from "./serve-route.ts";
import { findResponder } from "./stages.ts";
import { refuseWrongTarget } from "./wrong-target.ts";

/** Takes a request down the pipeline, and has it answered. */
export async function respond(request: Request, invocation: Invocation): Promise<Response> {
  const refusal = builtFor && refuseWrongTarget(builtFor, invocation.env);
  if (refusal) return refusal;
  const arrival = readArrival(request);
  if (typeof arrival === "string") return plainReply(400, arrival);
  let scope: Scope = { invocation, visit: arrival.visit };
  try {
    const secret = arrival.visit.pathname.startsWith(OWNER_PATH) && ownerSecret(invocation.env);
    const forOwner =
      secret && (await (await import("../owner/serve-owner.ts")).serveOwner(arrival.visit, invocation, secret));
    if (forOwner) return forOwner;
    if (loadInstrumentation) await runInScope({ invocation }, () => register(loadInstrumentation!, invocation));

    const { passage, to } = await findResponder(arrival, invocation);
    if (to instanceof Response) return finish(to, passage);
    const visit = visitAtEnd(passage);
    scope = { invocation, role: "handler", visit, target: to.kind === "route" ? to.target : undefined };
    return finish(await runInScope(scope, () => answer(to, visit, passage, invocation)), passage);
  } catch (error) {
    const site = { routeType: "render", routePath: arrival.address.pathname } as const;
    const digest = runInScope(scope, () => reportError(error, site));
    if (import.meta.env.DEV) return (await import("./failure-page.ts")).devFailurePage(error);
    return failureReply(digest);
  }
}

function answer(
  to: Exclude<Responder, Response>,
  visit: Visit,
  { status }: Passage,
  invocation: Invocation,
): Promise<Response> {
  const dispatch: Dispatch = (request) => respond(request, invocation);
  switch (to.kind) {
    case "route":
      return serveRoute(to.target, visit, dispatch);
    case "public-file":
      return fetchPublicFile(assetsOf(invocation.env), to.file, visit.request, status === undefined);
    case "old-file":
      return import("../archive/old-files.ts").then(({ serveOldFile }) => serveOldFile(to.path, visit.request.method));
    case "image":
      return loadImageOptimizer!().then(({ serveImage }) => serveImage(visit, dispatch));
    case "other-server":
      return passToServer(to.url, visit);
  }
}

/** The request as its responder sees it. */
function visitAtEnd({ visit, address }: Passage): Visit {
  return {
    ...visit,
    routeSearch: address.search,
    locale: address.locale ?? visit.locale,
    nonce: nonceOf(visit.headers),
  };
}

/** Only what the CSP grammar allows in a nonce, so it is safe in any attribute. */
function nonceOf(headers: Headers): string | undefined {
  const policy = headers.get("content-security-policy") ?? headers.get("content-security-policy-report-only");
  if (!policy) return undefined;
  const directives = policy.split(";").map((directive) => directive.trim());
  const scripts =
    directives.find((it) => it.startsWith("script-src")) ?? directives.find((it) => it.startsWith("default-src"));
  return /'nonce-([\w+/-]+={0,2})'/.exec(scripts ?? "")?.[1];
}
