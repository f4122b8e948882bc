import { DOCUMENT_TYPE, NEVER_STORE } from "../../../protocol/http.ts";
import { joinPath } from "../../../protocol/path.ts";
import { encodeFrames, endFrame, FLIGHT_FRAME, headFrame } from "../../../protocol/payload.ts";
import { childId, enterFolder, isLeaf, ROOT_ID, type TreeNode } from "../../../protocol/segments.ts";
import { isScriptless } from "../../metadata/streaming.ts";
import { pageHead } from "../../page/head.ts";
import { PAYLOAD_HEADERS } from "../../page/respond.ts";
import type { Freshness } from "../../page/stored.ts";
import type { PageRoute, Target } from "../../routes.ts";
import type { Visit } from "../../scope/visit.ts";
import { planOf } from "../plan.ts";
import type { RouteTarget } from "../serve/route-entry.ts";
import type { Entry } from "../store/entry.ts";
import type { ShellMeta } from "./shell.ts";

let resuming: typeof import("./resume.ts") | undefined;

/** The shell that the build made for the longest start of this URL, with the params after it left open. */
export function fallbackOf({ route, segments }: Target): RouteTarget | undefined {
  const { fallbacks } = planOf(route);
  for (let depth = segments.length; fallbacks && depth >= 0; depth--) {
    const known = segments.slice(0, depth);
    if (fallbacks.includes(joinPath(known))) return { route, segments: known, isFallback: true };
  }
  return undefined;
}

/** Whether a shell serves this request. Its scripts have no nonce, and a crawler needs its metadata in `<head>`. */
export function takesShell({ hints, nonce, headers }: Visit): boolean {
  return hints ? hints.prefetch !== undefined : nonce === undefined && !isScriptless(headers);
}

/** Answers a prefetch with the shell alone, and a document with the shell at once and then its holes. */
export function respondWithShell(
  entry: Entry<ShellMeta>,
  target: Target<PageRoute>,
  visit: Visit,
  freshness: Freshness,
  status: Record<string, string>,
): Response {
  const [html, flight] = entry.parts as [Uint8Array, Uint8Array];
  if (visit.hints) {
    const renamed: [string, string][] = [];
    const tree = withValues(entry.meta.tree, target.segments, { depth: 0, from: ROOT_ID, to: ROOT_ID }, renamed);
    // A layout with holes must never be offered as one that the client holds.
    const layout = (place: string) => ({ ...freshness.layout(place), isStatic: false });
    const head = { ...pageHead(target, tree, { ...freshness, layout }, visit.hints), partial: renamed };
    const body = encodeFrames([headFrame(head), [FLIGHT_FRAME, flight], endFrame()]);
    return new Response(body, { headers: { ...status, ...PAYLOAD_HEADERS } });
  }

  const headers = { ...status, "content-type": DOCUMENT_TYPE, "cache-control": NEVER_STORE, "x-nextjs-postponed": "1" };
  const init = { status: entry.meta.status, headers };
  if (visit.request.method === "HEAD") return new Response(null, init);
  const left = new AbortController();
  async function fillHoles(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    // Loading React takes long enough to hold the shell back.
    if (!resuming) await scheduler.wait(0);
    resuming ??= await import("./resume.ts");
    const rest = await resuming.resumePage(entry, target, visit, freshness, left.signal);
    rest.listen({
      data: (bytes) => left.signal.aborted || controller.enqueue(bytes),
      end: () => left.signal.aborted || controller.close(),
    });
  }
  const start = (controller: ReadableStreamDefaultController<Uint8Array>) => {
    controller.enqueue(html.slice());
    fillHoles(controller).catch((error) => (console.error(error), controller.error(error)));
  };
  return new Response(new ReadableStream({ start, cancel: () => left.abort() }), init);
}

/** Gives a fallback shell's tree the params of one URL, and lists the ids that this changes. */
function withValues(
  node: TreeNode,
  segments: string[],
  { depth, from, to }: { depth: number; from: string; to: string },
  renamed: [string, string][],
): TreeNode {
  if (from !== to && node.content) renamed.push([from, to]);
  const outlets = Object.entries(node.outlets ?? {}).map(([outlet, child]) => {
    const entered = isLeaf(child) ? { depth } : enterFolder(child.name, segments, depth);
    const valued = { ...child, value: entered.value };
    const place = { depth: entered.depth, from: childId(from, child), to: childId(to, valued) };
    return [outlet, withValues(valued, segments, place, renamed)];
  });
  return node.outlets ? { ...node, outlets: Object.fromEntries(outlets) } : node;
}
