// The Worker that the build prerenders with. It is deleted before the output is published.
import { env as sharedEnv } from "cloudflare:workers";
import { loadInstrumentation, notFoundRoute, routes } from "virtual:selvage/app";
import { node } from "virtual:selvage/node";
import { cacheComponents } from "virtual:selvage/settings";
import {
  type Absent,
  ABSENT_VARIABLE,
  type Failure,
  type Job,
  type Question,
  type RenderResult,
  type Reply,
  type Survey,
} from "../../protocol/cache/prerender.ts";
import { installFetch } from "../data-cache/install-fetch.ts";
import { ErrorStatus } from "../handlers/shared-call.ts";
import { installTopLevel, lendToTopLevel } from "../node/top-level.ts";
import { rendererOf } from "../pages-router/renderers.ts";
import { loadBridge } from "../pages-router/stored-targets.ts";
import { systemClock, within } from "../platform/clock.ts";
import { Variables, watchVariables } from "../platform/variables.ts";
import { newFill } from "../request/fill.ts";
import { register } from "../request/instrumentation.ts";
import { type Invocation, runInScope } from "../request/scope.ts";
import { dynamicMarker, renderRoute } from "../route-cache/render-route.ts";
import { keyOf, type RouteMeta } from "../route-cache/route-entry.ts";
import type { PageRoute, Route, RouteTarget, Target } from "../routes/targets.ts";
import { BUILT_ID, type Entry, openEntry } from "../store/entry.ts";
import { shelf, useLink } from "../store/isolate.ts";
import type { Link } from "../store/link.ts";
import type { Rendered } from "../store/read-entry.ts";
import { seal } from "../store/share.ts";
import { ExportError, loadOptions } from "../survey/segment-options.ts";
import { survey } from "../survey/survey-route.ts";
import { readAtLoad, trapBindings } from "./binding-traps.ts";
import { classifyLayout } from "./classify-layout.ts";
import { noteVolatile, watchChance } from "./volatile.ts";

installFetch();
watchVariables(sharedEnv as Record<string, unknown>);
installTopLevel(cacheComponents ? noteVolatile : undefined);
if (cacheComponents) watchChance();
if (node) node.installNode();

/** A layout that is slower goes unclassified, which costs only bytes. */
const LAYOUT_SECONDS = 10;

/** A render that was given up can leave a fill behind that never ends. */
const SHARING_SECONDS = 2;

const routesById = new Map([...routes, notFoundRoute].map((route) => [route.id, route]));
const targetOf = ({ routeId, segments, isFallback }: Job): RouteTarget => ({
  route: routesById.get(routeId) as Route,
  segments,
  isFallback,
});

/** There is no KV and no ledger yet. Data is shared through memory, and goes to the build, which ships it. */
function offlineLink({ waitUntil }: Invocation, sharing: Promise<unknown>[], data: Uint8Array[]): Link {
  const nothing = async () => undefined;
  return {
    clock: systemClock,
    demand: undefined,
    bound: Infinity,
    waitUntil: (work) => (sharing.push(work), waitUntil(work)),
    report() {},
    readLedger: () => Promise.reject(new Error("There is no ledger while the app is prerendered.")),
    acquire: async () => ({ kind: "granted", token: "build" }),
    readPrerendered: nothing,
    readKv: nothing,
    writeKv: nothing,
    release: async ({ entry }) => void (entry && data.push(entry.bytes)),
    readNear: nothing,
    writeNear: nothing,
    readBeacon: nothing,
    writeBeacon: nothing,
  };
}

/** Stands behind the Cache API. It keeps nothing, as on workers.dev. */
export const emptyCache = {
  async fetch(request: Request): Promise<Response> {
    await request.arrayBuffer();
    if (request.method === "GET") return new Response(null, { status: 504, headers: { "cf-cache-status": "MISS" } });
    return new Response(null, { status: request.method === "PUT" ? 204 : 404 });
  },
};

export default {
  async fetch(request: Request, env: Record<string, unknown>, context: ExecutionContext): Promise<Response> {
    lendToTopLevel();
    const invocation: Invocation = { env, waitUntil: (work) => context.waitUntil(work), hasResponded: true };
    if (node) node.admit(invocation);
    const [sharing, data]: [Promise<unknown>[], Uint8Array[]] = [[], []];
    useLink(invocation, offlineLink(invocation, sharing, data));
    shelf.variables ??= new Variables(env, (env[ABSENT_VARIABLE] as Absent).unknowns);
    trapBindings(env);
    const { question, seconds } = await request.json<{ question: Question; seconds: number }>();
    const [answer, ...entries] = await runInScope({ invocation }, () => answerTo(question, invocation, seconds)).catch(
      (error) => [failureOf(error)],
    );
    await inTime(SHARING_SECONDS, Promise.allSettled(sharing)).catch(() => {});
    const opened = (await Promise.all((readAtLoad ? [] : data).map(openEntry))) as Entry[];
    const reply: Reply<unknown> = { answer, data: opened.map(({ key, bytes }) => [key, bytes.length]) };
    return new Response(
      new Blob([JSON.stringify(reply), "\n", ...(entries as Uint8Array[]), ...opened.map(({ bytes }) => bytes)]),
    );
  },
};

async function answerTo(
  question: Question,
  invocation: Invocation,
  seconds: number,
): Promise<[unknown, ...Uint8Array[]]> {
  if (loadInstrumentation) await register(loadInstrumentation, invocation);
  if (question.kind === "survey") {
    const found = await inTime(seconds, surveyAny(invocation, routesById.get(question.routeId) as Route)).catch(
      unloadable,
    );
    return [{ ...found, readAtLoad }];
  }
  if (question.kind === "layout") {
    const classifying = classifyLayout(invocation, targetOf(question) as Target<PageRoute>, question.place);
    const result = await inTime(LAYOUT_SECONDS, classifying);
    return [readAtLoad ? {} : result];
  }
  const done = await Promise.all(question.jobs.map((job) => prerender(invocation, job, seconds)));
  return [done.map(({ result }) => result), ...done.flatMap(({ bytes }) => bytes ?? [])];
}

async function surveyAny(invocation: Invocation, route: Route): Promise<Survey> {
  if (route.kind === "handler" && route.pages) return (await loadBridge(route)).survey(invocation, route);
  return survey(invocation, route);
}

/** A module may throw for want of a secret that the deployed Worker will have. */
function unloadable(error: unknown): Survey {
  if (!readAtLoad || error instanceof ExportError) throw error;
  const dynamicReason = `it does not load without ${readAtLoad}, so its segment options do not count`;
  return { options: {}, dynamicReason, paths: [], fallbacks: [], isClosed: false, warnings: [] };
}

function inTime<Result>(seconds: number, work: Promise<Result>): Promise<Result> {
  const message = `It took over ${seconds} s. Make it faster, or raise staticPageGenerationTimeout in next.config.`;
  return within(systemClock, seconds * 1000, work, message);
}

function failureOf(error: unknown): Failure {
  if (error instanceof ExportError) return { failure: error.message };
  return { failure: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

type Prerendered = { result: RenderResult; bytes?: Uint8Array };

/** A handler may fail in the build for want of what the deployed Worker has, so its failure is not baked in. */
const answersWith = (status: number): Rendered<RouteMeta> => dynamicMarker(`status ${status} in the build`, []);

function unlessRefused(made: Rendered<RouteMeta>): Rendered<RouteMeta> {
  const { meta } = made;
  return meta.kind === "response" && meta.status >= 400 && meta.status !== 404 ? answersWith(meta.status) : made;
}

async function prerender(invocation: Invocation, job: Job, seconds: number): Promise<Prerendered> {
  const target = targetOf(job);
  const [fill, startedAt] = [newFill("route"), Date.now()];
  const made = job.dynamicReason
    ? dynamicMarker(job.dynamicReason, [])
    : await inTime(
        seconds,
        renderRoute(invocation, target, await loadOptions(target.route), rendererOf(target.route), fill),
      ).then(unlessRefused, (error) => (error instanceof ErrorStatus ? answersWith(error.status) : failureOf(error)));
  const isDynamic = fill.dynamicReason !== undefined || job.dynamicReason !== undefined;
  const binding = fill.binding ?? (isDynamic ? undefined : readAtLoad);
  if ("failure" in made && !binding) return { result: made };

  // An entry that is born expired marks the params as listed, and has the first real request render the page.
  const rendered: Rendered<RouteMeta> = binding
    ? { ...dynamicMarker(binding, []), life: { stale: 0, revalidate: 0, expire: 0 } }
    : (made as Rendered<RouteMeta>);
  const key = keyOf(target);
  const { bytes, meta, life, parts } = await seal(shelf, key, rendered, {
    id: BUILT_ID,
    ledger: "",
    epoch: 0,
    now: binding ? 0 : Date.now(),
    variables: shelf.variables,
  });
  const stored = { key, size: bytes.length };
  if (binding) return { result: { ...stored, kind: "deferred", binding }, bytes };
  if (meta.kind === "dynamic")
    return { result: { ...stored, kind: "dynamic", reason: meta.reason, isBlocked: fill.isBlocked }, bytes };
  const isPage = meta.kind === "page" || (meta.kind === "response" && "pages" in target.route);
  const start = (parts[0]?.byteOffset ?? 0) - bytes.byteOffset;
  const html = isPage && meta.status === 200 ? ([start, start + parts[0]!.length] as [number, number]) : undefined;
  return {
    result: {
      ...stored,
      html,
      kind: meta.kind === "shell" ? "partial" : "static",
      life,
      volatileApi: fill.volatileApi,
      seconds: (Date.now() - startedAt) / 1000,
    },
    bytes,
  };
}
