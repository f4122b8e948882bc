import { beforeHydration } from "virtual:selvage/client-start";
import { setServerCallback } from "@vitejs/plugin-rsc/react/browser";
import { type ReactNode, startTransition, StrictMode, use, useEffect, useInsertionEffect, useState } from "react";
import { createRoot, hydrateRoot, type ReactFormState } from "react-dom/client";
import { reactStrictMode } from "virtual:selvage/settings";
import type { DocumentHead } from "../../protocol/payload.ts";
import { isControlFlow } from "../../protocol/signals.ts";
import { prefetchLinksInView } from "../links/in-view.ts";
import { firstView } from "../planner/first-view.ts";
import { originOf } from "../planner/view.ts";
import { callAction } from "../router/actions.ts";
import { loadClientModules, missingFiles } from "../router/client-modules.ts";
import { loadDocument } from "../router/full-load.ts";
import { currentHref, writeHistory } from "../router/history.ts";
import { readInlinePayload } from "../router/inline-payload.ts";
import { screen } from "../router/navigate.ts";
import { storePage } from "../router/page-cache.ts";
import { dropWaitingPrefetches } from "../router/prefetch.ts";
import { listenToBrowser, router } from "../router/router.ts";
import { type Commit, visible } from "../router/state.ts";
import { App } from "../tree/app.tsx";
import { RouterContext } from "../tree/contexts.ts";
import { intendScroll } from "../tree/scroll.ts";

function Root({ first, head }: { first: Commit; head: DocumentHead }): ReactNode {
  const [next, show] = useState<Commit | Promise<Commit>>(first);
  const commit = "then" in next ? use(next) : next;
  useInsertionEffect(() => {
    screen.show = show;
    visible.view = commit.view;
    intendScroll(undefined);
    commit.onCommit?.();
  }, [commit]);
  useEffect(() => {
    if (import.meta.env.DEV) void development?.judgePage();
    if (commit === first) return;
    dropWaitingPrefetches();
    prefetchLinksInView();
  }, [commit, first]);
  return (
    <RouterContext value={router}>
      <App view={commit.view} head={head} />
    </RouterContext>
  );
}

const development = import.meta.env.DEV ? await import("../dev/updates.ts") : undefined;

/** A script or stylesheet that cannot be loaded costs one full load, which brings the current deployment's files. */
function onRenderError(error: unknown): void {
  if (missingFiles.has(error as object)) loadDocument(location.href, "replace");
  else if (!isControlFlow(error)) console.error(error);
  development?.showError(error);
}

async function start(): Promise<void> {
  if (!import.meta.env.DEV) loadClientModules();
  setServerCallback(callAction);
  if (beforeHydration) await beforeHydration();
  const { head, content } = await readInlinePayload();
  const view = (visible.view = firstView(head, currentHref(), content));
  writeHistory(view, "update");
  if (!head.empty && !head.tripped) void storePage(originOf(view), { head, content, generation: 0 });
  listenToBrowser();

  let root = <Root first={{ view }} head={head} />;
  if (import.meta.env.DEV && reactStrictMode) root = <StrictMode>{root}</StrictMode>;
  const options = {
    onCaughtError: onRenderError,
    onRecoverableError: (error: unknown) =>
      isControlFlow(error) || isControlFlow((error as Error).cause) || reportError(error),
  };
  const formState = content.model.formState as ReactFormState | undefined;
  startTransition(
    () =>
      void (head.empty
        ? createRoot(document, options).render(root)
        : hydrateRoot(document, root, { ...options, formState })),
  );
}

start().catch(onRenderError);
