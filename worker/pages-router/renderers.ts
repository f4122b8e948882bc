import { pageRenderer } from "../app-router/serve-page.ts";
import { handlerRenderer } from "../handlers/serve-handler.ts";
import type { RouteRenderer } from "../route-cache/render-route.ts";
import { isInPages, type Route } from "../routes/targets.ts";
import { loadBridge } from "./stored-targets.ts";

export const pagesRenderer: RouteRenderer = async (job) => (await loadBridge(job.target.route)).storePage(job);

/** For callers that may meet a route of either router. */
export function rendererOf(route: Route): RouteRenderer {
  return isInPages(route) ? pagesRenderer : route.kind === "page" ? pageRenderer : handlerRenderer;
}
