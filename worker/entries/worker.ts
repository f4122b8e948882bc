import { env as sharedEnv } from "cloudflare:workers";
import { isLocal } from "virtual:selvage/app";
import { node } from "virtual:selvage/node";
import { tracing } from "virtual:selvage/tracing";
import { LOCAL_VARIABLE, VERDICT_PATH } from "../../protocol/dev/messages.ts";
import { installFetch } from "../data-cache/install-fetch.ts";
import { installTopLevel, lendToTopLevel } from "../node/top-level.ts";
import { forLocalServer } from "../pipeline/local-server.ts";
import { respond } from "../pipeline/respond.ts";
import { watchVariables } from "../platform/variables.ts";
import type { Invocation } from "../request/scope.ts";
import { applyEnvFiles } from "./env-files.ts";

export * from "./durable-objects.ts";

applyEnvFiles();
installFetch();
// In development, modules are evaluated inside a request.
if (!import.meta.env.DEV) {
  installTopLevel();
  watchVariables(sharedEnv as Record<string, unknown>);
}
if (node) node.installNode();

export default {
  async fetch(request: Request, env: Record<string, unknown>, context: ExecutionContext): Promise<Response> {
    lendToTopLevel();
    const invocation: Invocation = { env, waitUntil: (work) => context.waitUntil(work) };
    if (node) node.admit(invocation);
    if (import.meta.env.DEV && new URL(request.url).pathname === VERDICT_PATH) {
      const { judgePage } = await import("./dev-verdict.ts");
      return Response.json((await judgePage(new URL(request.url).searchParams, invocation)) ?? null);
    }
    const responding = tracing ? tracing.respondTraced(request, invocation, respond) : respond(request, invocation);
    // A request that changes something runs to its end, also if its caller hangs up.
    if (request.method !== "GET" && request.method !== "HEAD") context.waitUntil(responding);
    const response = await responding;
    invocation.hasResponded = true;
    const watched = invocation.watchResponse?.(response) ?? response;
    return isLocal || env[LOCAL_VARIABLE] ? forLocalServer(watched, request) : watched;
  },
};
