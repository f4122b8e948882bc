import { isLocal, loadInstrumentation } from "virtual:selvage/pipeline";
import { OWNER_PATH } from "../protocol/cache/owner.ts";
import { ownerSecret } from "./cache/settings.ts";
import { applyEnvFiles } from "./env.ts";
import { register } from "./instrumentation.ts";
import { type Passage, readArrival } from "./pipeline/arrival.ts";
import { drainedAfter } from "./pipeline/drain.ts";
import { finish } from "./pipeline/finish.ts";
import { fetchPublicFile } from "./pipeline/public-file.ts";
import { plainReply } from "./pipeline/replies.ts";
import { respond } from "./pipeline/respond.ts";
import { installTopLevel, lendToTopLevel } from "./platform/top-level.ts";
import { reportError } from "./report.ts";
import { type Invocation, runInScope } from "./scope/scope.ts";

export * from "./ledger/objects.ts";

applyEnvFiles();
// In development, modules are evaluated inside a request.
if (!import.meta.env.DEV) installTopLevel();

export default {
  async fetch(request: Request, env: Record<string, unknown>, context: ExecutionContext): Promise<Response> {
    lendToTopLevel();
    const invocation: Invocation = { env, waitUntil: (work) => context.waitUntil(work) };
    const response = await dispatch(request, invocation);
    invocation.hasResponded = true;
    const watched = invocation.watchResponse?.(response) ?? response;
    return isLocal && request.body ? drainedAfter(watched, request) : watched;
  },
};

async function dispatch(request: Request, invocation: Invocation): Promise<Response> {
  const passage = readArrival(request);
  if (typeof passage === "string") return plainReply(400, passage);
  return runInScope({ invocation, visit: passage.visit }, () => answer(passage, invocation));
}

async function answer(passage: Passage, invocation: Invocation): Promise<Response> {
  try {
    const secret = passage.visit.pathname.startsWith(OWNER_PATH) && ownerSecret(invocation.env);
    const forOwner =
      secret && (await (await import("./deploy/owner.ts")).serveOwner(passage.visit, invocation, secret));
    if (forOwner) return forOwner;
    if (loadInstrumentation) await runInScope({ invocation }, () => register(loadInstrumentation!, invocation));
    const outcome = await respond(passage, (request) => dispatch(request, invocation));
    if (outcome instanceof Response) return finish(outcome, passage);
    const assets = invocation.env.ASSETS as Fetcher;
    return finish(await fetchPublicFile(assets, outcome, passage.visit.request, passage.status === undefined), passage);
  } catch (error) {
    const digest = reportError(error, { routeType: "render", routePath: passage.address.pathname });
    if (import.meta.env.DEV) return (await import("./dev/failure-page.ts")).devFailurePage(error);
    return plainReply(500, `Internal Server Error (digest ${digest})`);
  }
}
