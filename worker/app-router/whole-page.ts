import type { Output } from "../route-cache/render-route.ts";
import type { PageRoute, Target } from "../routes/targets.ts";
import { shelf } from "../store/isolate.ts";

/** `lifetime` is for the head inside the HTML. */
export async function renderWholePage(target: Target<PageRoute>, lifetime: number): Promise<Output> {
  // A client only offers the layouts that this calls static; the server decides anew each time.
  const layout = () => ({ isStatic: true, invalidatedAt: 0 });
  const { renderEntry } = await import("../render/for-everyone.ts");
  const { html, segments, ...head } = await renderEntry(target, { epoch: shelf.replica.marks.epoch, lifetime, layout });
  return {
    meta: { kind: "page", ...head, ids: segments.map(([id]) => id) },
    parts: [html, ...segments.map(([, flight]) => flight)],
    rootBoundaryId: target.route.root,
  };
}
