import { spans } from "virtual:selvage/spans";
import type { Model } from "../../client/tree/model.ts";
import { GLOBAL_ERROR_ID, listNodes, METADATA_ID, PAGE, type TreeNode } from "../../protocol/segments.ts";
import type { AccessStatus } from "../../protocol/signals.ts";
import type { PageModules } from "../routes/app-modules.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { layOut, type RouteLayout } from "./layout.ts";
import { renderMetadata } from "./metadata/render-metadata.tsx";
import { errorView, segmentUi, together } from "./segments.tsx";

export interface LoadedPage extends RouteLayout {
  target: Target<PageRoute>;
  modules: PageModules;
}

export async function loadPage(target: Target<PageRoute>): Promise<LoadedPage> {
  const modules = await (spans ? spans.traceLoading(target.route.pattern, target.route.load) : target.route.load());
  return { target, modules, ...layOut(target, modules.tree) };
}

export interface ModelOptions {
  /** The route's query. Absent in a cacheable render. */
  search?: string;
  streamsMetadata: boolean;
  /** A navigation never leaves its root layout, so only a document brings the global error UI. */
  isDocument: boolean;
  /** The page has ended in this status, whose file gives the metadata. */
  shows?: AccessStatus;
}

/** The segments that `tree` marks as sent. Those that it leaves out are never called. */
export function buildModel(
  page: LoadedPage,
  tree: TreeNode,
  { search, streamsMetadata, isDocument, shows }: ModelOptions,
): Model {
  const model: Record<string, unknown> = {};
  let hasMetadata = false;
  for (const [id, node] of listNodes(tree)) {
    if (node.content !== "sent") continue;
    const ui = segmentUi(page.segments.get(id)!, page.target.route, search);
    if (node.name !== PAGE || hasMetadata) {
      model[id] = ui;
      continue;
    }
    const { view, outcome } = renderMetadata(page, search, streamsMetadata, shows);
    model[id] = together(ui, outcome);
    model[METADATA_ID] = view;
    hasMetadata = true;
  }
  if (isDocument && page.modules.globalError) model[GLOBAL_ERROR_ID] = errorView(page.modules.globalError);
  return model;
}
