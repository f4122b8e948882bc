import { startTransition } from "react";
import { announceTransition } from "../content/instrumentation.ts";
import { signalOf } from "../../protocol/signals.ts";
import { appHref } from "../links/href.ts";
import { withoutHash } from "../planner/view.ts";
import { followRedirect } from "../tree/boundary.tsx";
import type { Router } from "../tree/contexts.ts";
import { loadDocument } from "./full-load.ts";
import { currentHref, readHistory, watchAppHistory, writeHistory } from "./history.ts";
import { invalidate, navigate, refresh, screen, supersede } from "./navigate.ts";
import { prefetch } from "./prefetch.ts";
import { visible } from "./state.ts";

export const router: Router = {
  push: (href, options) => navigate({ ...options, href: appHref(href), history: "push" }),
  replace: (href, options) => navigate({ ...options, href: appHref(href), history: "replace" }),
  refresh() {
    invalidate();
    refresh();
  },
  prefetch: (href, options) => prefetch(appHref(href), options),
  back: () => history.back(),
  forward: () => history.forward(),
};

/** The URL changed and the page did not. */
function showUrl(href: string): void {
  const view = (visible.view = { ...visible.view, href });
  if (screen.pending?.history === "update") return refresh();
  // A navigation under way brings its own URL.
  if (!screen.pending) startTransition(() => screen.show({ view }));
}

function onTraverse(): void {
  const entry = readHistory();
  if (entry) announceTransition(location.href, "traverse");
  if (entry && !entry.isWhole)
    return navigate({ href: entry.view.href, history: "update", scroll: false, base: entry.view });
  const isHashChange =
    !entry && history.state === null && withoutHash(currentHref()) === withoutHash(visible.view.href);
  if (isHashChange) {
    showUrl(currentHref());
    return writeHistory(visible.view, "update");
  }
  supersede();
  // Not in a transition: the page must be there when the browser restores the scroll position.
  if (entry) screen.show({ view: entry.view });
  else loadDocument(location.href, "replace");
}

/** `redirect()` in an event handler reaches no boundary. */
function onUncaught(event: Event, error: unknown): void {
  const signal = signalOf(error);
  if (signal?.kind !== "redirect") return;
  event.preventDefault();
  followRedirect(router, error, signal);
}

export function listenToBrowser(): void {
  watchAppHistory(showUrl);
  addEventListener("popstate", onTraverse);
  addEventListener("error", (event) => onUncaught(event, event.error));
  addEventListener("unhandledrejection", (event) => onUncaught(event, event.reason));
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    // The full load that left this document is still its pending navigation.
    supersede();
    screen.show({ view: visible.view });
  });
}
