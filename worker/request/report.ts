import { loadInstrumentation } from "virtual:selvage/app";
import { hashText } from "../../protocol/cache/hash.ts";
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
  const digest = known ?? digestFor(error);
  if (error instanceof Error && !known) Reflect.set(error, "digest", digest);
  console.error(
    `Error in ${site.routePath} (digest ${digest}):`,
    error instanceof Error ? (error.stack ?? error) : error,
  );
  if (error instanceof Error && error.cause !== undefined) console.error("Caused by:", error.cause);
  if (loadInstrumentation) notify(loadInstrumentation, error, site);
  return digest;
}

/** The same for the same failure, so that an owner can count it. Callers further down differ from one request to the next. */
function digestFor(error: unknown): string {
  const text =
    error instanceof Error
      ? error.message + (/\n +at .*/.exec(error.stack ?? "")?.[0] ?? "")
      : typeof error === "string"
        ? error
        : typeof error;
  return String(hashText(text) >>> 0);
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
