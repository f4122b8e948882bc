import { isLocal } from "virtual:selvage/app";
import { installFetch } from "../data-cache/install-fetch.ts";
import { installTopLevel, lendToTopLevel } from "../node/top-level.ts";
import { drainedAfter } from "../pipeline/drain.ts";
import { respond } from "../pipeline/respond.ts";
import type { Invocation } from "../request/scope.ts";
import { applyEnvFiles } from "./env-files.ts";

export * from "../ledger/objects.ts";

applyEnvFiles();
installFetch();
// In development, modules are evaluated inside a request.
if (!import.meta.env.DEV) installTopLevel();

export default {
  async fetch(request: Request, env: Record<string, unknown>, context: ExecutionContext): Promise<Response> {
    lendToTopLevel();
    const invocation: Invocation = { env, waitUntil: (work) => context.waitUntil(work) };
    const response = await respond(request, invocation);
    invocation.hasResponded = true;
    const watched = invocation.watchResponse?.(response) ?? response;
    return isLocal && request.body ? drainedAfter(watched, request) : watched;
  },
};
