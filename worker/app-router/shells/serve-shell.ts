import { DOCUMENT_TYPE, NEVER_STORE } from "../../../protocol/http.ts";
import { encodeFrames, endFrame, FLIGHT_FRAME, headFrame } from "../../../protocol/payload.ts";
import { childId, enterFolder, isLeaf, ROOT_ID, type TreeNode } from "../../../protocol/segments.ts";
import { pageHead } from "../../payload/page-head.ts";
import { PAYLOAD_HEADERS } from "../../payload/payload-replies.ts";
import type { Freshness } from "../../payload/stored-page.ts";
import { isScriptless } from "../../render/metadata/streaming.ts";
import type { Visit } from "../../request/visit.ts";
import type { ShellMeta } from "../../route-cache/shell-entry.ts";
import type { PageRoute, Target } from "../../routes/targets.ts";
import type { Entry } from "../../store/entry.ts";

let resuming: typeof import("./resume-page.ts") | undefined;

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
    resuming ??= await import("./resume-page.ts");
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
