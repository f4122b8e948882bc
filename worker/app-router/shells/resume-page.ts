import type { DocumentHead } from "../../../protocol/payload.ts";
import { digestOf } from "../../../protocol/signals.ts";
import { pageHead } from "../../payload/page-head.ts";
import type { Freshness } from "../../payload/stored-page.ts";
import { renderFlight } from "../../render/flight.ts";
import { buildModel, loadPage } from "../../render/model.ts";
import type { Recording } from "../../render/recording.ts";
import { type ErrorSite, reportError } from "../../request/report.ts";
import { currentScope } from "../../request/scope.ts";
import type { Visit } from "../../request/visit.ts";
import { runPerRequest } from "../../route-cache/per-request.ts";
import { dataOfShell, type ShellMeta } from "../../route-cache/shell-entry.ts";
import type { PageRoute, Target } from "../../routes/targets.ts";
import type { Entry } from "../../store/entry.ts";
import { loadShells } from "./load-shells.ts";

/** What follows a shell in a document: the HTML of its holes, and the page's Flight stream for this visitor. */
export function resumePage(
  entry: Entry<ShellMeta>,
  target: Target<PageRoute>,
  visit: Visit,
  { epoch, layout }: Freshness,
  left: AbortSignal,
): Promise<Recording> {
  return runPerRequest(target, "render", async () => {
    const data = dataOfShell(entry);
    currentScope()!.cache!.readData = async (key, read) => data.get(key) ?? read();
    const [page, { resumeShell }] = await Promise.all([loadPage(target), loadShells()]);
    // No lifetime, since the page is this visitor's.
    const freshness = { epoch, layout: (place: string) => ({ ...layout(place), isStatic: false }) };
    const head: DocumentHead = { ...pageHead(target, page.tree, freshness), streamsMetadata: true };

    const reported = new Set<string | undefined>();
    function report(error: unknown, renderSource: ErrorSite["renderSource"]): string {
      const known = digestOf(error);
      if (known !== undefined && reported.has(known)) return known;
      const digest = reportError(error, { routeType: "render", routePath: target.route.id, renderSource });
      reported.add(digest);
      return digest;
    }
    const model = buildModel(page, head.tree, { search: visit.routeSearch, streamsMetadata: true, isDocument: true });
    const flight = renderFlight(model, {
      identifierPrefix: entry.meta.identifierPrefix,
      onError: (error) => report(error, "react-server-components"),
    });
    const { pathname, search, routeSearch } = visit;
    const input = { head, flight: flight.recording, status: 200, pathname, search, readSearch: () => routeSearch };
    const markup = resumeShell(
      { ...input, waitsForAll: false, onError: (error) => report(error, "server-rendering") },
      entry.meta.postponed,
    );

    const abort = () => [markup, flight].forEach((render) => render.abort());
    if (left.aborted) abort();
    left.addEventListener("abort", abort);
    return markup.html;
  });
}
