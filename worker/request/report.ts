import { loadInstrumentation } from "virtual:selvage/app";
import { digestOf, isControlFlow } from "../../protocol/signals.ts";
import type { InstrumentationModule } from "./instrumentation.ts";
import { currentScope } from "./scope.ts";

export interface ErrorSite {
  routeType: "render" | "route" | "action" | "proxy";
  /** The id of the route. */
  routePath: string;
  renderSource?: "react-server-components" | "react-server-components-payload" | "server-rendering";
}

/** Logs an error of the app, and returns the digest that the visitor sees in place of its message. */
export function reportError(error: unknown, site: ErrorSite): string {
  const known = digestOf(error);
  // An error that reaches the HTML renderer with a digest was reported when its server component threw it.
  if (known && (isControlFlow(error) || site.renderSource === "server-rendering")) return known;
  const digest = known ?? String(crypto.getRandomValues(new Uint32Array(1))[0]);
  if (error instanceof Error && !known) Reflect.set(error, "digest", digest);
  console.error(
    `Error in ${site.routePath} (digest ${digest}):`,
    error instanceof Error ? (error.stack ?? error) : error,
  );
  if (error instanceof Error && error.cause !== undefined) console.error("Caused by:", error.cause);
  if (loadInstrumentation) notify(loadInstrumentation, error, site);
  return digest;
}

function notify(load: () => Promise<InstrumentationModule[]>, error: unknown, site: ErrorSite): void {
  const { invocation, visit, target } = currentScope() ?? {};
  const request = {
    path: visit ? visit.pathname + visit.search : `/${target?.segments.map(encodeURIComponent).join("/") ?? ""}`,
    method: visit?.request.method ?? "GET",
    headers: Object.fromEntries(visit?.headers ?? []),
  };
  const route = target?.route;
  const routePath = site.routeType === "proxy" ? site.routePath : (route?.pattern ?? site.routePath);
  const context = {
    ...site,
    routePath,
    routerKind: route?.kind === "handler" && route.pages ? "Pages Router" : "App Router",
    revalidateReason: undefined,
  } as const;
  const log = (failure: unknown) => console.error("onRequestError failed.", failure);
  const tell = async (module: InstrumentationModule) => module.onRequestError?.(error, request, context);
  const work = load().then((modules) => Promise.all(modules.map((module) => tell(module).catch(log))), log);
  invocation?.waitUntil(work);
}
