import { spans } from "virtual:selvage/spans";
import { NOT_FOUND_ID } from "../../protocol/route-table.ts";
import { digestOf, DYNAMIC_USAGE_DIGEST, isControlFlow } from "../../protocol/signals.ts";
import { pageHead } from "../payload/page-head.ts";
import type { Freshness, StoredPage } from "../payload/stored-page.ts";
import { type ErrorSite, reportError } from "../request/report.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { renderDocument } from "./document.ts";
import { renderFlight } from "./flight.ts";
import { idPrefixOf } from "./id-prefix.ts";
import { buildModel, loadPage } from "./model.ts";
import { segmentUi } from "./segments.tsx";
import { splitSegments } from "./split.ts";

const NOTHING_KNOWN: Freshness = { epoch: 0, layout: () => ({ isStatic: false, invalidatedAt: 0 }) };

type OnError = (error: unknown, source?: ErrorSite["renderSource"]) => string;

/** Runs a render that must not be stored if any part of it fails or asks for the request. Rejects as soon as one does. */
function failFast<Result>(route: PageRoute, render: (onError: OnError) => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    render((error, renderSource) => {
      if (!isControlFlow(error) || digestOf(error) === DYNAMIC_USAGE_DIGEST) reject(error);
      return reportError(error, { routeType: "render", routePath: route.id, renderSource });
    }).then(resolve, reject);
  });
}

/** Renders a page whole and without a visitor. `freshness` goes into the head that the HTML carries. */
export const renderEntry: typeof renderWhole = spans
  ? (target, ...rest) =>
      spans!.traceRoute("render route (app)", target.route.pattern, () => renderWhole(target, ...rest))
  : renderWhole;

function renderWhole(target: Target<PageRoute>, freshness = NOTHING_KNOWN): Promise<StoredPage> {
  return failFast(target.route, async (onError) => {
    const page = await loadPage(target);
    const { tree } = page;
    if (target.route.intercepts) {
      const model = buildModel(page, tree, { streamsMetadata: false, isDocument: false });
      const segments = await splitSegments(
        await renderFlight(model, { onError, identifierPrefix: idPrefixOf(target) }).recording.complete(),
      );
      return { status: 200, html: new Uint8Array(), tree, segments };
    }
    const options = { status: target.route.id === NOT_FOUND_ID ? 404 : 200, onError };
    const { status, location, html, flight } = await renderDocument(page, pageHead(target, tree, freshness), options);
    const whole = await flight.recording.complete();
    if (location !== undefined) return { status, location, html: new Uint8Array(), tree, segments: [] };
    return { status, html: await html.complete(), tree, segments: await splitSegments(whole) };
  });
}

/** Renders one layout by itself, which shows whether it depends on the request. */
export function probeLayout(target: Target<PageRoute>, place: string): Promise<void> {
  return failFast(target.route, async (onError) => {
    const segment = [...(await loadPage(target)).segments.values()].find((one) => one.place === place);
    if (!segment) throw new Error(`${target.route.id} has no layout at ${place}.`);
    await renderFlight(segmentUi(segment, target.route, undefined), { onError }).recording.complete();
  });
}
