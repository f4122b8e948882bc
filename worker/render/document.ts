import type { ReactFormState } from "react-dom/client";
import { basePath, trailingSlash } from "virtual:selvage/settings";
import { spans } from "virtual:selvage/spans";
import { addBasePath } from "../../protocol/path.ts";
import type { DocumentHead } from "../../protocol/payload.ts";
import { segmentId, withoutRootSlots } from "../../protocol/segments.ts";
import { type AccessStatus, CLIENT_RENDER_DIGEST, digestOf, type Signal, signalOf } from "../../protocol/signals.ts";
import { locationOf } from "../http/location.ts";
import { nextTask } from "../platform/clock.ts";
import type { ErrorSite } from "../request/report.ts";
import { currentScope } from "../request/scope.ts";
import { currentVisit, type Visit } from "../request/visit.ts";
import { type FlightRender, renderFlight } from "./flight.ts";
import type { HtmlInput } from "./html/html-renderer.tsx";
import { idPrefixOf } from "./id-prefix.ts";
import { hasOwnMetadata } from "./metadata/render-metadata.tsx";
import { isScriptless } from "./metadata/streaming.ts";
import { buildModel, type LoadedPage } from "./model.ts";
import { Recording } from "./recording.ts";
import { ACCESS_ROLES } from "./segments.tsx";

export interface DocumentOptions {
  /** Absent in a cacheable render, which also waits until everything is rendered. */
  visit?: Visit;
  status: number;
  formState?: ReactFormState | null;
  /** The access signal that an action threw. */
  thrown?: AccessStatus;
  onError(error: unknown, source: ErrorSite["renderSource"]): string;
}

export interface RenderedDocument {
  status: number;
  location?: string;
  html: Recording;
  flight: FlightRender;
  abort(): void;
}

type HtmlRenderer = typeof import("./html/html-renderer.tsx");
let htmlRenderer: HtmlRenderer | undefined;

/** The ways to show `status`, from the deepest boundary to the root layout without its slots. That has a built-in page. */
function headsShowing(status: AccessStatus, { segments, target }: LoadedPage, head: DocumentHead): DocumentHead[] {
  const { root } = target.route;
  const folders = [...segments.values()].filter(
    ({ module, place }) => module.files[ACCESS_ROLES[status]] || place === root,
  );
  const heads = folders.reverse().map(({ id }): DocumentHead => ({ ...head, tripped: [id, status] }));
  return [
    ...heads,
    { ...head, tree: withoutRootSlots(head.tree, root), tripped: [segmentId(root, target.segments), status] },
  ];
}

export async function loadHtmlRenderer(): Promise<HtmlRenderer> {
  return (htmlRenderer ??= await import.meta.viteRsc.loadModule<HtmlRenderer>("ssr", "index"));
}

export function addressOf(path: string): string {
  return addBasePath(path, basePath).replace(/(?<!\/)$/, trailingSlash ? "/" : "");
}

/**
 * Renders the segments once, and their HTML until it has a shell. HTML rendering has no error boundaries, so a signal
 * in the shell is answered by another pass over the same segments, with a boundary already showing. Only a
 * boundary file with metadata of its own needs the segments rendered again.
 */
export async function renderDocument(
  page: LoadedPage,
  head: DocumentHead,
  options: DocumentOptions,
): Promise<RenderedDocument> {
  const { visit, formState, onError } = options;
  const { renderHtml } = htmlRenderer ?? (await loadHtmlRenderer());
  const blank = currentScope()?.cache?.givenVisit;
  const search = (blank ?? visit)?.routeSearch;
  const reported = new Set<string | undefined>();
  function renderSegments(shows?: AccessStatus): FlightRender {
    const model = buildModel(page, head.tree, {
      search,
      streamsMetadata: head.streamsMetadata === true,
      isDocument: true,
      shows,
    });
    return renderFlight(formState ? { ...model, formState } : model, {
      identifierPrefix: idPrefixOf(page.target),
      onError(error) {
        const digest = onError(error, "react-server-components");
        reported.add(digest);
        return digest;
      },
    });
  }
  let flight = renderSegments();
  let lateSignal: Signal | undefined;
  const input: HtmlInput = {
    head,
    flight: flight.recording,
    status: options.status,
    pathname: visit?.pathname ?? addressOf(head.path),
    search: (blank ?? visit)?.search,
    isSearchBlank: blank !== undefined,
    readSearch: (api) => currentVisit(api).routeSearch,
    nonce: visit?.nonce,
    tags: spans && visit && spans.traceTags(),
    formState,
    waitsForAll: !visit || isScriptless(visit.headers),
    onError(error) {
      lateSignal ??= signalOf(error);
      const digest = digestOf(error);
      return digest !== undefined && reported.has(digest) ? digest : onError(error, "server-rendering");
    },
  };

  const untried = new Map<AccessStatus, DocumentHead[]>();
  function trip(status: AccessStatus): void {
    if (!untried.has(status)) {
      untried.set(status, headsShowing(status, page, head));
      if (hasOwnMetadata(page, status)) {
        flight.abort();
        flight = renderSegments(status);
        input.flight = flight.recording;
      }
    }
    input.status = status;
    input.head = untried.get(status)!.shift() ?? { ...head, empty: true };
  }
  if (options.thrown) trip(options.thrown);

  // The HTML renderer throws at each part that it has to wait for, which costs more than letting those finish first.
  // It also marks where it waited, and a stored page's bytes should not depend on what was ready in time.
  if (visit) await nextTask();
  for (;;) {
    lateSignal = undefined;
    const outcome = await renderHtml(input);
    // A stored page has sent nothing yet, so even a signal from behind Suspense can set its status.
    const late = visit ? undefined : (lateSignal as Signal | undefined);
    const signal = "html" in outcome ? late : signalOf(outcome.error);
    if (signal?.kind === "redirect") {
      return {
        status: signal.status,
        location: locationOf(signal.url),
        html: new Recording(),
        flight,
        abort: flight.abort,
      };
    }
    if ("html" in outcome) {
      const abort = (): void => [outcome, flight].forEach((render) => render.abort());
      return { status: signal?.status ?? input.status, html: outcome.html, flight, abort };
    }
    if (input.head.empty) throw outcome.error;
    if (signal) {
      trip(signal.status);
    } else if (digestOf(outcome.error) !== CLIENT_RENDER_DIGEST) {
      Object.assign(input, { status: 500, head: { ...head, empty: true } });
    } else if (input.search === undefined) {
      input.search = currentVisit("useSearchParams() outside Suspense").search;
    } else {
      input.head = { ...head, empty: true };
    }
  }
}
