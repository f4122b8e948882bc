import { type ReactNode, Suspense, useEffect, useMemo, useState } from "react";
import { basePath } from "virtual:selvage/settings";
import { parseFolder } from "../../protocol/folder.ts";
import { removeBasePath } from "../../protocol/path.ts";
import type { DocumentHead } from "../../protocol/payload.ts";
import type { Params } from "../../protocol/route-trie.ts";
import { GLOBAL_ERROR_ID, listNodes, METADATA_ID, withoutRootSlots } from "../../protocol/segments.ts";
import { digestOf, signalOf } from "../../protocol/signals.ts";
import type { View } from "../planner/view.ts";
import { announcePage } from "./announcer.ts";
import { Boundary, showAccess, showError, showRedirect } from "./boundary.tsx";
import { ParamsContext, PathnameContext, SearchContext } from "./contexts.ts";
import type { Content, ErrorInfo, ErrorView, MetadataView } from "./model.ts";
import { Segment } from "./outlet.tsx";
import { StatusPage } from "./status-page.tsx";

type Tags = MetadataView["tags"];

/** React marks the state of its own promises in `status`. */
const isOnItsWay = (tags: Tags): boolean =>
  !["fulfilled", undefined].includes((tags as { status?: string } | undefined)?.status);

/** Keeps the last page's tags until the next page's have arrived, so that they never hold a navigation up. */
function MetadataTags({ tags, view }: { tags: Tags; view: View<Content> }): ReactNode {
  const [arrived, setArrived] = useState<[Tags]>([tags]);
  const shown = isOnItsWay(tags) ? arrived[0] : tags;
  useEffect(() => {
    let isCurrent = true;
    void Promise.resolve(tags).then(() => isCurrent && setArrived((last) => (last[0] === tags ? last : [tags])));
    return () => void (isCurrent = false);
  }, [tags]);
  useEffect(() => {
    if (shown !== tags) return;
    // Tags that were streamed lie in the body, where browsers look for no icons.
    document.head.append(...document.body.querySelectorAll("link[rel*=icon]"));
    announcePage();
  }, [shown, tags, view]);
  return shown;
}

function paramEntries({ tree }: View<Content>): [string, string | string[]][] {
  return [...listNodes(tree).values()].flatMap(({ name, value }) =>
    value === undefined ? [] : [[(parseFolder(name) as { param: string }).param, value]],
  );
}

function showFailure(info: ErrorInfo, globalError: ErrorView | undefined): ReactNode {
  const signal = signalOf(info.error);
  if (signal?.kind === "redirect") return showRedirect(info);
  if (globalError && !signal) return showError(globalError, info);
  return (
    <html>
      <body>
        {signal ? (
          showAccess(<StatusPage status={signal.status} />)
        ) : (
          <StatusPage status={500} digest={digestOf(info.error)} />
        )}
      </body>
    </html>
  );
}

/** A slot of the root layout has no boundary above it, so the layout shows its access page and no slots. */
function showRootFailure(
  info: ErrorInfo,
  { tree, envelope }: View<Content>,
  globalError: ErrorView | undefined,
): ReactNode {
  const signal = signalOf(info.error);
  if (signal?.kind !== "access") return showFailure(info, globalError);
  const root = withoutRootSlots(tree, envelope.rootBoundaryId, { tripped: signal.status });
  return (
    <Boundary resetKey={tree} fallback={(next) => showFailure(next, globalError)}>
      <Segment node={root} />
    </Boundary>
  );
}

/** The whole document for a view. `head` is that of the first page. */
export function App({ view, head }: { view: View<Content>; head: DocumentHead }): ReactNode {
  const [globalError] = useState(view.metadata!.model[GLOBAL_ERROR_ID] as ErrorView | undefined);
  const [, pathname = "", search = ""] = /^([^?#]*)([^#]*)/.exec(view.href)!;
  const paramsKey = JSON.stringify(paramEntries(view));
  const params = useMemo((): Params => Object.fromEntries(JSON.parse(paramsKey)), [paramsKey]);
  const { viewport, tags } = (view.metadata?.model[METADATA_ID] ?? {}) as MetadataView;
  const metadata = <MetadataTags tags={tags} view={view} />;
  return (
    <PathnameContext value={removeBasePath(pathname, basePath) ?? pathname}>
      <SearchContext value={search}>
        <ParamsContext value={params}>
          <meta charSet="utf-8" />
          <Boundary resetKey={view.tree} fallback={(info) => showRootFailure(info, view, globalError)}>
            {viewport}
            {head.streamsMetadata ? (
              // Outside an element, React would hold <head> back until this boundary is complete.
              <div hidden>
                <Suspense>{metadata}</Suspense>
              </div>
            ) : (
              metadata
            )}
            <Segment node={view.tree} />
          </Boundary>
        </ParamsContext>
      </SearchContext>
    </PathnameContext>
  );
}
