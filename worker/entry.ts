import { notFoundRoute } from "virtual:selvage/routes";
import { parseHints } from "../protocol/hints.ts";
import { HINTS_HEADER } from "../protocol/http.ts";
import { splitPath } from "../protocol/path.ts";
import { servePage } from "./cache/serve.ts";
import { findTarget } from "./routes.ts";
import { runInScope } from "./scope/scope.ts";
import type { Visit } from "./scope/visit.ts";

export default {
  fetch(request: Request, env: Record<string, unknown>, context: ExecutionContext): Promise<Response> {
    const url = new URL(request.url);
    const header = request.headers.get(HINTS_HEADER);
    const hints = header === null ? undefined : parseHints(header);
    url.searchParams.delete("_rsc");
    const { origin, pathname, search } = url;
    const headers = request.headers;
    const visit: Visit = { request, headers, origin, pathname, search, routeSearch: search, hints, phase: "render" };
    const found = findTarget(splitPath(pathname) ?? [], hints?.source);
    const target = found?.route.kind === "page" ? { ...found, route: found.route } : { route: notFoundRoute, segments: [] };
    const invocation = { env, waitUntil: (work: Promise<unknown>) => context.waitUntil(work) };
    return runInScope({ invocation, visit }, () => servePage(target, visit));
  },
};
