import { cacheComponents } from "virtual:selvage/settings";
import { FOREVER } from "../../protocol/cache/life.ts";
import type { RouteOptions } from "../../protocol/cache/plan.ts";
import type { Survey } from "../../protocol/cache/prerender.ts";
import { joinPath } from "../../protocol/path.ts";
import { runCacheable } from "../request/cacheable.ts";
import { newFill } from "../request/fill.ts";
import type { Invocation } from "../request/scope.ts";
import type { Route, Target } from "../routes/targets.ts";
import { badExport, type ConfigFile, ExportError, filesOf, optionsOf } from "./segment-options.ts";
import { fillPattern, listParams } from "./static-params.ts";

const OTHER_METHODS = ["POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** What can be known about a route of `app/` from its exports alone. */
export async function survey(invocation: Invocation, route: Route): Promise<Survey> {
  const files = await filesOf(route);
  const partial = cacheComponents ? await import("./cache-components.ts") : undefined;
  partial?.refuseOlderOptions(files, route);
  const options = optionsOf(files);
  const generators = files.filter((file) => file.exports.generateStaticParams !== undefined);
  const closer = files.find(closes);
  const base = { options, paths: [], fallbacks: [], isClosed: false, warnings: [] };
  const dynamicReason = ruledOutBy(options) ?? (route.kind === "handler" ? handlerReason(files, options) : undefined);
  const hasParams = route.pattern.includes("/[");
  if (!hasParams) return { ...base, dynamicReason, paths: [fillPattern(route.pattern, {}, "") as string[]] };
  if (route.kind === "page" && route.intercepts) return { ...base, dynamicReason: "it intercepts a route with params" };

  const last = generators.at(-1);
  const insists = options.dynamic === "force-static" || options.dynamic === "error";
  const open = { ...base, fallbacks: partial?.fallbacksOf(route, [{}], "") ?? [] };
  if (!last) return { ...open, dynamicReason: dynamicReason ?? (insists ? undefined : "no generateStaticParams") };

  const fill = newFill("route");
  const listed = await runCacheable(invocation, { route, segments: [] }, { options: {}, fill }, () =>
    listParams(generators),
  ).catch((error) => (fill.binding ? [] : Promise.reject(error)));
  if (fill.binding) {
    const effect = closer ? ", and dynamicParams = false has no effect" : "";
    const warning = `${last.path}: generateStaticParams uses the binding ${fill.binding}, which the build does not have. Each page is rendered on its first request${effect}.`;
    return { ...open, dynamicReason, warnings: [warning] };
  }

  const filled = listed
    .map((params) => fillPattern(route.pattern, params, last.path))
    .filter((path) => path !== undefined);
  const paths = [...new Map(filled.map((segments) => [joinPath(segments), segments])).values()];
  // Only a function in or below the last dynamic folder speaks for all params.
  const isComplete = paths.length > 0 || paramCount(last.path) >= paramCount(route.pattern);
  const fallbacks = partial?.fallbacksOf(route, listed, last.path) ?? [];
  if (!isComplete && !insists)
    return { ...base, fallbacks, dynamicReason: dynamicReason ?? "generateStaticParams leaves out a param" };
  return {
    ...base,
    dynamicReason,
    paths,
    fallbacks,
    isClosed: closer !== undefined && isComplete && options.dynamic !== "force-dynamic",
  };
}

/** For development, where no build has listed the params: whether `dynamicParams = false` excludes these. */
export async function isRuledOut(invocation: Invocation, { route, segments }: Target): Promise<boolean> {
  // A file that cannot be loaded is for the render to report.
  const files = route.pattern.includes("/[") ? await filesOf(route).catch(() => []) : [];
  if (!files.some(closes)) return false;
  const { isClosed, paths } = await survey(invocation, route);
  return isClosed && !paths.some((path) => joinPath(path) === joinPath(segments));
}

const paramCount = (path: string) => path.split("/[").length - 1;

function closes(file: ConfigFile): boolean {
  const { dynamicParams = true } = file.exports;
  if (typeof dynamicParams !== "boolean") throw badExport(file, "dynamicParams", "true or false");
  return !dynamicParams;
}

export function ruledOutBy({ dynamic, revalidate, isEdge }: RouteOptions): string | undefined {
  if (dynamic === "force-dynamic") return 'dynamic = "force-dynamic"';
  const asksForCache = dynamic === "force-static" || dynamic === "error" || (revalidate ?? FOREVER) < FOREVER;
  if (isEdge && !asksForCache) return 'runtime = "edge"';
  if (revalidate !== 0 || dynamic === "force-static") return undefined;
  if (dynamic === "error") throw new ExportError('dynamic = "error" forbids revalidate = 0. Remove one of them.');
  return "revalidate = 0";
}

function handlerReason([file]: ConfigFile[], { dynamic, revalidate }: RouteOptions): string | undefined {
  const exports = file?.exports ?? {};
  if (!exports.GET) return "it has no GET";
  const optsIn = dynamic === "force-static" || dynamic === "error" || revalidate || exports.generateStaticParams;
  if (!optsIn && !cacheComponents) return "a handler that does not ask to be cached";
  const other = OTHER_METHODS.find((method) => exports[method]);
  return other ? `it also answers ${other}` : undefined;
}
