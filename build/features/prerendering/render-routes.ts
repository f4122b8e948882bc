import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type CachePlan, kindOf, type RoutePlan } from "../../../protocol/cache/plan.ts";
import type { Job, RenderResult, Survey, Verdict } from "../../../protocol/cache/prerender.ts";
import { joinPath } from "../../../protocol/path.ts";
import { NOT_FOUND_ID } from "../../../protocol/route-table.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { NEXT_FOLDER_VARIABLE } from "../../project/build-script.ts";
import { checkResult } from "./check-result.ts";
import { Failures, isFailure, prerenderError } from "./failure.ts";
import { classifyLayouts } from "./layouts.ts";
import { NextFolder } from "./next-folder.ts";
import { PackWriter } from "./packs.ts";
import { forEachInLanes } from "./pool.ts";
import { type Prerenderer, startPrerenderer } from "./prerenderer.ts";

const BATCH_SIZE = 4;
const LANES_PER_PROCESS = 3;
/** Starting a process pays off from about this many pages. */
const PAGES_PER_PROCESS = 150;
const MAX_PROCESSES = 8;
/** Larger data is left for the first request that needs it, so that it cannot overfill a pack. */
const MAX_DATA_SIZE = 4 * 1024 * 1024;
const PROGRESS_GAP = 2000;

/** What the build found out about one route. */
export interface Finding extends Survey {
  routeId: string;
  /** One for each path that was rendered, in no order. */
  verdicts: Verdict[];
  /** Those of `fallbacks` that gave a shell. */
  shells: string[];
}

export async function prerender(
  context: BuildContext,
): Promise<{ findings: Finding[] } & Omit<CachePlan, "canInvalidate">> {
  const packs = new PackWriter(join(context.assetsDir, context.privatePrefix));
  const dataKinds = new Set<string>();
  const start = () =>
    startPrerenderer(context, (key, bytes) => {
      if (bytes.length > MAX_DATA_SIZE) return;
      dataKinds.add(kindOf(key));
      packs.add(key, bytes);
    });
  const workers = [start()];
  const failures = new Failures();
  try {
    const findings = await surveyRoutes(context, workers[0] as Prerenderer, failures);
    const name = findings.find(({ readAtLoad }) => readAtLoad)?.readAtLoad;
    if (name) {
      context.warn(
        `A module reads ${name} while it loads, and the build does not have it. Pages that may depend on it are left to their first request. Set it for the build, or read it inside a function.`,
      );
      // A new process loads only what the prerendered pages need, which may not include that module.
      await workers.splice(0, 1, start())[0]?.stop();
    }
    const pages = findings.reduce((sum, finding) => sum + jobsOf(finding).length, 0);
    const wanted = Math.min(Math.ceil(pages / PAGES_PER_PROCESS), availableParallelism(), MAX_PROCESSES);
    while (workers.length < wanted) workers.push(start());
    await renderPages(context, workers, findings, packs, failures);
    failures.report();

    const routes = Object.fromEntries(findings.map((finding) => [finding.routeId, planOf(finding)]));
    const layouts = await classifyLayouts(context, workers[0] as Prerenderer, findings);
    packs.finish();
    return { findings, routes, layouts, dataKinds: [...dataKinds] };
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}

async function surveyRoutes(context: BuildContext, worker: Prerenderer, failures: Failures): Promise<Finding[]> {
  const ids = [...new Set([...context.routes.map(({ id }) => id), ...(context.hasAppRouter ? [NOT_FOUND_ID] : [])])];
  const findings = new Map<string, Finding>();
  await forEachInLanes(ids, 8, async (routeId) => {
    const { answer } = await worker.ask<Survey>({ kind: "survey", routeId });
    if (isFailure(answer)) return failures.add(routeId, prerenderError(context, routeId, "the route", answer));
    for (const warning of answer.warnings) context.warn(warning);
    findings.set(routeId, { ...answer, routeId, verdicts: [], shells: [] });
  });
  return ids.flatMap((id) => findings.get(id) ?? []);
}

/** A closed route needs an entry for each listed path, even if that entry only says "dynamic". */
function jobsOf({ routeId, paths, fallbacks, dynamicReason, isClosed }: Finding): Job[] {
  const listed = dynamicReason && !isClosed ? [] : paths.map((segments) => ({ routeId, segments, dynamicReason }));
  return [...listed, ...fallbacks.map((segments) => ({ routeId, segments, isFallback: true as const }))];
}

async function renderPages(
  context: BuildContext,
  workers: Prerenderer[],
  findings: Finding[],
  packs: PackWriter,
  failures: Failures,
) {
  const byId = new Map(findings.map((finding) => [finding.routeId, finding]));
  const jobs = findings.flatMap(jobsOf);
  const total = jobs.length;
  const batches = Array.from({ length: Math.ceil(total / BATCH_SIZE) }, (_, index) =>
    jobs.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
  );
  const nextFolder = process.env[NEXT_FOLDER_VARIABLE] ? new NextFolder(context) : undefined;
  let [done, shownAt] = [0, Date.now()];
  if (total > 0) context.progress(`Prerendering ${total} ${total === 1 ? "page" : "pages"}`);

  await forEachInLanes(batches, workers.length * LANES_PER_PROCESS, async (jobsOfBatch, lane) => {
    // One failure tells of a route, and each further one may cost a whole timeout.
    const batch = jobsOfBatch.filter(({ routeId }) => !failures.has(routeId));
    const worker = workers[lane % workers.length] as Prerenderer;
    const { answer, bytes } = await worker.ask<RenderResult[]>({ kind: "render", jobs: batch });
    let offset = 0;
    batch.forEach((job, index) => {
      const result = isFailure(answer) ? answer : (answer[index] as RenderResult);
      const finding = byId.get(job.routeId) as Finding;
      const entry = bytes.subarray(offset, (offset += isFailure(result) ? 0 : result.size));
      const checked = failures.attempt(job.routeId, () => checkResult(context, finding, job, result));
      if (!checked) return;
      const { key, size: _, html, ...verdict } = checked;
      if (html || (verdict.kind === "partial" && !job.isFallback))
        nextFolder?.add(job, html && entry.subarray(...html));
      const isStored = verdict.kind !== "dynamic";
      if (!job.isFallback) finding.verdicts.push(verdict);
      else if (isStored) finding.shells.push(joinPath(job.segments));
      if (isStored || finding.isClosed || finding.paths.length > 1) packs.add(key, entry);
    });
    done += batch.length;
    if (Date.now() - shownAt < PROGRESS_GAP) return;
    shownAt = Date.now();
    context.progress(`Prerendered ${done} of ${total}`);
  });
  nextFolder?.finish();
}

/** Why every request to the route is rendered anew, if it is. */
export function dynamicReasonOf({ dynamicReason, verdicts }: Finding): string | undefined {
  const [first] = verdicts;
  const isAll = first?.kind === "dynamic" && verdicts.every(({ kind }) => kind === "dynamic");
  return dynamicReason ?? (isAll ? `uses ${first.reason}` : undefined);
}

function planOf(finding: Finding): RoutePlan {
  const dynamicReason = dynamicReasonOf(finding);
  const isCached = dynamicReason === undefined;
  return {
    ...finding.options,
    ...(isCached ? { isCached } : { dynamicReason }),
    ...(isCached && finding.verdicts.length > 0 && { isPrerendered: true }),
    ...(finding.shells.length > 0 && { fallbacks: finding.shells.sort() }),
    ...(finding.isClosed && { isClosed: true }),
    ...(finding.verdicts.some((verdict) => "compilesCode" in verdict) && { compilesCode: true }),
  };
}
