import type { DocumentHead } from "../../../protocol/payload.ts";
import { NOT_FOUND_ID } from "../../../protocol/route-table.ts";
import { digestOf, DYNAMIC_USAGE_DIGEST, isControlFlow } from "../../../protocol/signals.ts";
import { pageHead } from "../../payload/page-head.ts";
import { addressOf } from "../../render/document.ts";
import { idPrefixOf } from "../../render/id-prefix.ts";
import { loadPage } from "../../render/model.ts";
import { dependOn, newFill } from "../../request/fill.ts";
import { type ErrorSite, reportError } from "../../request/report.ts";
import { type Pass, runAgain, runAhead } from "../../route-cache/passes.ts";
import type { Output, RenderJob } from "../../route-cache/render-route.ts";
import { packShell } from "../../route-cache/shell-entry.ts";
import type { PageRoute, Target } from "../../routes/targets.ts";
import { renderWholePage } from "../whole-page.ts";
import { loadShells } from "./load-shells.ts";
import { prerenderFlight } from "./prerender-flight.ts";
import { gainsFrom } from "./stages.ts";

/** Renders what a page shows to everyone: all of it if it has no holes, and otherwise its shell. */
export async function prerenderPage(job: RenderJob): Promise<Output | undefined> {
  const { fill } = job;
  const target = job.target as Target<PageRoute>;
  const [page, { prerenderShell }] = await Promise.all([loadPage(target), loadShells()]);
  const identifierPrefix = idPrefixOf(target);
  const failures: unknown[] = [];
  const reporterFor = (renderSource: ErrorSite["renderSource"]) => (error: unknown) => {
    if (digestOf(error) === DYNAMIC_USAGE_DIGEST) fill.dynamicReason ??= "the request";
    if (!isControlFlow(error)) failures.push(error);
    return reportError(error, { routeType: "render", routePath: target.route.id, renderSource });
  };
  const onError = reporterFor("react-server-components");
  const pass = await runAhead(job, (signal) => prerenderFlight(page, job.target, signal, onError));
  const flight = new Uint8Array(await new Response(await pass.result).arrayBuffer());
  if (failures.length > 0) throw failures[0];
  dependOn(fill, pass.fill.tags, pass.fill.life);
  fill.volatileApi = pass.fill.volatileApi;

  const whole = pass.isComplete && !job.target.isFallback ? await renderWhole(job, pass) : undefined;
  if (whole) return whole;
  const [awaited = "uncached data"] = pass.waitsFor;
  if (target.route.intercepts) fill.dynamicReason ??= awaited;
  if (fill.dynamicReason) return undefined;

  const layout = () => ({ isStatic: false, invalidatedAt: 0 });
  const head: DocumentHead = { ...pageHead(target, page.tree, { epoch: 0, layout }), streamsMetadata: true };
  const status = target.route.id === NOT_FOUND_ID ? 404 : 200;
  const input = { head, flight, status, pathname: addressOf(head.path), knowsPath: !job.target.isFallback };
  const shell = await runAgain(job, pass, pass.fill, () =>
    prerenderShell({ ...input, onError: reporterFor("server-rendering") }),
  );
  if (failures.length > 0) throw failures[0];
  if (shell.kind === "shell") {
    if (shell.blocksNavigation) fill.blocksNavigation = awaited;
    const meta = {
      status,
      tree: page.tree,
      identifierPrefix,
      postponed: shell.postponed,
      gainsFrom: gainsFrom(pass.waitsFor),
    };
    return { ...packShell(meta, shell.html, flight, pass.data), rootBoundaryId: target.route.root };
  }
  // With a signal, only a render for the request gives the right status.
  fill.dynamicReason =
    shell.kind === "signal"
      ? "a redirect or an error status"
      : (shell.hook ?? ([...pass.waitsFor].join(" or ") || awaited));
  fill.isBlocked = shell.kind === "blocked";
  return undefined;
}

/** Undefined if a client component turns out to read the query, which leaves a hole in the HTML alone. */
function renderWhole(job: RenderJob, pass: Pass<unknown>): Promise<Output | undefined> {
  const fill = newFill("route", job.fill);
  const lifetime = pass.fill.life.stale;
  return runAgain(job, pass, fill, () => renderWholePage(job.target as Target<PageRoute>, lifetime)).then(
    (output) => (fill.dynamicReason ? undefined : (dependOn(job.fill, fill.tags, fill.life), output)),
    (error) => (fill.dynamicReason ? undefined : Promise.reject(error)),
  );
}
