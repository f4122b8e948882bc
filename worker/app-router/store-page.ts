import { cacheComponents } from "virtual:selvage/settings";
import { FOREVER } from "../../protocol/cache/life.ts";
import { runCacheable } from "../request/cacheable.ts";
import type { Output, RenderJob } from "../route-cache/render-route.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { renderWholePage } from "./whole-page.ts";

export async function storePage(job: RenderJob): Promise<Output | undefined> {
  if (cacheComponents) return (await import("./shells/prerender-page.ts")).prerenderPage(job);
  const { invocation, target, options, fill } = job;
  return runCacheable(invocation, target, { options, fill }, () =>
    renderWholePage(target as Target<PageRoute>, options.revalidate || FOREVER),
  );
}
