import { DOCUMENT_TYPE, NEVER_STORE } from "../../../protocol/http.ts";
import type { Freshness } from "../../payload/stored-page.ts";
import { isScriptless } from "../../render/metadata/streaming.ts";
import type { Visit } from "../../request/visit.ts";
import type { ShellMeta } from "../../route-cache/shell-entry.ts";
import type { PageRoute, Target } from "../../routes/targets.ts";
import type { Entry } from "../../store/entry.ts";

let resuming: typeof import("./resume-page.ts") | undefined;

/** Whether a shell serves this request. Its scripts have no nonce, and a crawler needs its metadata in `<head>`. */
export function takesShell({ hints, nonce, headers }: Visit): boolean {
  return !hints && nonce === undefined && !isScriptless(headers);
}

/** Answers with the shell at once, and then with its holes. */
export function respondWithShell(
  entry: Entry<ShellMeta>,
  target: Target<PageRoute>,
  visit: Visit,
  freshness: Freshness,
  status: Record<string, string>,
): Response {
  const [html] = entry.parts as [Uint8Array];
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
