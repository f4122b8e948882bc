import { prerender } from "react-server-dom-webpack/static.node";
import type { MetadataView } from "../../../client/tree/model.ts";
import { METADATA_ID } from "../../../protocol/segments.ts";
import { clientManifest } from "../../render/client-manifest.ts";
import { idPrefixOf } from "../../render/id-prefix.ts";
import { buildModel, type LoadedPage } from "../../render/model.ts";
import { never } from "../../route-cache/passes.ts";
import type { RouteTarget } from "../../routes/targets.ts";

/** The page's Flight stream, with holes for whatever is not ready at the abort. */
export async function prerenderFlight(
  page: LoadedPage,
  { isFallback }: RouteTarget,
  signal: AbortSignal,
  onError: (error: unknown) => string,
): Promise<ReadableStream> {
  const model = buildModel(page, page.tree, { streamsMetadata: true, isDocument: true });
  // Tags can hold the page's URL without anyone having asked for the params.
  if (isFallback) model[METADATA_ID] = { ...(model[METADATA_ID] as MetadataView), tags: never() };
  return (await prerender(model, clientManifest(), { signal, onError, identifierPrefix: idPrefixOf(page.target) }))
    .prelude;
}
