import { spans } from "virtual:selvage/spans";
import { DOCUMENT_TYPE, NEVER_STORE } from "../../protocol/http.ts";
import type { DocumentHead } from "../../protocol/payload.ts";
import { NOT_FOUND_ID } from "../../protocol/route-table.ts";
import { pageHead } from "../payload/page-head.ts";
import { headPayload } from "../payload/payload-replies.ts";
import type { Freshness } from "../payload/stored-page.ts";
import { reportError } from "../request/report.ts";
import type { Visit } from "../request/visit.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { type DocumentOptions, renderDocument } from "./document.ts";
import { renderFlight, streamPayload } from "./flight.ts";
import { randomIdPrefix } from "./id-prefix.ts";
import { cutAtLoading } from "./layout.ts";
import { streamsMetadata } from "./metadata/streaming.ts";
import { buildModel, type LoadedPage, loadPage } from "./model.ts";

/** Renders a page for one visitor, as a document or as a navigation payload. */
export const renderFresh: typeof renderForVisitor = spans
  ? (target, ...rest) =>
      spans!.traceRoute("render route (app)", target.route.pattern, () => renderForVisitor(target, ...rest))
  : renderForVisitor;

async function renderForVisitor(target: Target<PageRoute>, visit: Visit, freshness: Freshness): Promise<Response> {
  const page = await loadPage(target);
  if (!visit.hints) return respondWithDocument(page, visit, freshness);

  const head = pageHead(target, page.tree, freshness, visit.hints);
  if (visit.hints.prefetch === "auto") {
    const shell = cutAtLoading(head.tree, page);
    if (!shell) return headPayload({ kind: "nothing" });
    head.tree = shell;
  }
  const model = buildModel(page, head.tree, { search: visit.routeSearch, streamsMetadata: true, isDocument: false });
  const site = {
    routeType: "render",
    routePath: target.route.id,
    renderSource: "react-server-components-payload",
  } as const;
  return streamPayload(
    head,
    renderFlight(model, { identifierPrefix: randomIdPrefix(), onError: (error) => reportError(error, site) }),
  );
}

export async function respondWithDocument(
  page: LoadedPage,
  visit: Visit,
  freshness: Freshness,
  afterAction: Pick<DocumentOptions, "formState" | "thrown"> = {},
): Promise<Response> {
  const { route } = page.target;
  const head: DocumentHead = pageHead(page.target, page.tree, freshness);
  if (streamsMetadata(page, visit.headers)) head.streamsMetadata = true;
  const { status, location, html, abort } = await renderDocument(page, head, {
    ...afterAction,
    visit,
    status: route.id === NOT_FOUND_ID ? 404 : 200,
    onError: (error, renderSource) => reportError(error, { routeType: "render", routePath: route.id, renderSource }),
  });
  const own: Record<string, string> = location === undefined ? { "content-type": DOCUMENT_TYPE } : { location };
  const hasBody = location === undefined && visit.request.method !== "HEAD";
  if (!hasBody) abort();
  return new Response(hasBody ? html.toBody(abort) : null, {
    status,
    headers: { ...own, "cache-control": NEVER_STORE },
  });
}
