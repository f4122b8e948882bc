import { cacheComponents } from "virtual:selvage/settings";
import { FOREVER } from "../../protocol/cache/life.ts";
import { runCacheable } from "../request/cacheable.ts";
import type { Output, RenderJob, RouteRenderer } from "../route-cache/render-route.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { renderWholePage } from "./whole-page.ts";

async function storeAhead(job: RenderJob): Promise<Output | undefined> {
  return (await import("./shells/prerender-page.ts")).prerenderPage(job);
}

function storeWhole({ invocation, target, options, fill }: RenderJob): Promise<Output> {
  return runCacheable(invocation, target, { options, fill }, () =>
    renderWholePage(target as Target<PageRoute>, options.revalidate || FOREVER),
  );
}

export const storePage: RouteRenderer = cacheComponents ? storeAhead : storeWhole;
