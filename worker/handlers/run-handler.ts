import { beforeNext16 } from "virtual:selvage/settings";
import { spans } from "virtual:selvage/spans";
import { direct } from "../../protocol/direct-reads.ts";
import { paramsOf } from "../../protocol/route-trie.ts";
import { readInstruction } from "../http/instruction.ts";
import { IncomingRequest, type NextRequest } from "../http/next-request.ts";
import { currentScope } from "../request/scope.ts";
import { replyToThrown } from "../request/thrown.ts";
import type { Visit } from "../request/visit.ts";
import type { AppModule } from "../routes/app-modules.ts";
import type { HandlerRoute, Target } from "../routes/targets.ts";
import { watchedRequest } from "./watched-request.ts";

const METHODS = ["DELETE", "GET", "HEAD", "OPTIONS", "PATCH", "POST", "PUT"];

// `import()` costs a trip through the module registry each time.
const loaded = new Map<HandlerRoute, AppModule>();

export async function runHandler({ route, segments }: Target<HandlerRoute>, visit: Visit): Promise<Response> {
  const { method } = visit.request;
  try {
    let module = loaded.get(route);
    if (!module) loaded.set(route, (module = await route.load()));
    const handler = handlerFor(module, method);
    if (!handler) {
      const allow = METHODS.filter((name) => name === "OPTIONS" || handlerFor(module, name)).join(", ");
      return new Response(null, { status: method === "OPTIONS" ? 204 : 405, headers: { allow } });
    }

    const params = paramsOf(route.pattern, segments);
    const call = () => handler(requestOf(visit), { params: beforeNext16 ? direct(params) : Promise.resolve(params) });
    const response: unknown = await (spans
      ? spans.traceRoute("executing api route (app)", route.pattern, call)
      : call());
    if (!(response instanceof Response))
      throw new TypeError(`${method} in app${route.id} must return a Response on every path.`);
    if (readInstruction(response.headers)) {
      throw new TypeError(
        `app${route.id}: NextResponse.next() and .rewrite() work only in the proxy. Return a response.`,
      );
    }
    if (method !== "HEAD" || !response.body) return response;
    void response.body.cancel();
    return new Response(null, response);
  } catch (error) {
    return replyToThrown(error, { routeType: "route", routePath: route.id });
  }
}

function handlerFor(module: AppModule, method: string) {
  const handler = METHODS.includes(method)
    ? (module[method] ?? (method === "HEAD" ? module.GET : undefined))
    : undefined;
  return typeof handler === "function" ? handler : undefined;
}

function requestOf({ request, headers, origin, pathname, routeSearch }: Visit): NextRequest {
  const url = origin + pathname + routeSearch;
  if (!currentScope()?.visit) return watchedRequest(url);
  // A copy of a whole request would take its body out of the reach of `drainedAfter`.
  if (url === request.url && headers === request.headers && !request.body) return new IncomingRequest(request);
  const { method, body, signal, cf } = request;
  return new IncomingRequest(url, { method, headers, body, signal, cf, redirect: "manual" });
}
