import { cacheComponents } from "virtual:selvage/settings";
import type { Hints } from "../../protocol/hints.ts";
import { localHref } from "../planner/plan.ts";
import { withoutHash } from "../planner/view.ts";
import type { PrefetchOptions } from "../tree/contexts.ts";
import { findPage, heldLayouts, storePage } from "./page-cache.ts";
import { requestPage } from "./request.ts";
import { noteAnswer, waitsForSibling } from "./shared-shells.ts";
import { visible } from "./state.ts";

const MAX_CONCURRENT = 4;
const MAX_WAITING = 100;

type Depth = NonNullable<Hints["prefetch"]>;

const waiting = new Map<string, Depth>();
const running = new Map<string, { depth: Depth; done: Promise<void> }>();
const watchers = new Set<() => void>();

function isCached(href: string, depth: Depth): boolean {
  const page = findPage({ href, source: visible.view.page.path });
  return page !== undefined && (page.isFull || depth === "auto" || (cacheComponents && page.depth === depth));
}

async function run(href: string, depth: Depth): Promise<void> {
  const origin = { href, source: visible.view.page.path };
  const reply = await requestPage(origin, heldLayouts(), depth);
  await storePage(origin, reply, depth);
  // Decoding starts the download of the page's scripts and styles.
  void findPage(origin)?.reply?.content.decode();
  running.delete(href);
  if (cacheComponents) noteAnswer(href);
  startWaiting();
}

function startWaiting(): void {
  for (const [href, depth] of waiting) {
    if (running.size >= MAX_CONCURRENT) return;
    if (running.has(href) || (cacheComponents && depth === "auto" && waitsForSibling(href, running.keys()))) continue;
    waiting.delete(href);
    if (!isCached(href, depth)) running.set(href, { depth, done: run(href, depth) });
  }
}

/** Calls back once: when the stored page expires, or on an invalidation. */
function watch(href: string, onInvalidate: () => void): void {
  const notify = (): void => void (watchers.delete(notify) && onInvalidate());
  watchers.add(notify);
  void Promise.resolve(running.get(href)?.done).then(() => {
    const page = findPage({ href, source: visible.view.page.path });
    if (page) setTimeout(notify, Math.min(page.expiresAt - Date.now(), 2 ** 31 - 1));
  });
}

export function prefetch(target: string, { kind = "auto", onInvalidate }: PrefetchOptions = {}): void {
  const local = URL.canParse(target, location.href)
    ? localHref(new URL(target, location.href), visible.site)
    : undefined;
  if (local === undefined || import.meta.env.DEV) return;
  const href = withoutHash(local);
  const depth = kind === "auto" || kind === "shell" ? "auto" : cacheComponents && kind === "navigation" ? kind : "full";
  if ((depth !== "auto" || !waiting.has(href)) && href !== withoutHash(visible.view.href)) waiting.set(href, depth);
  if (waiting.size > MAX_WAITING) waiting.delete(waiting.keys().next().value!);
  startWaiting();
  if (onInvalidate) watch(href, onInvalidate);
}

/** A full prefetch that is under way gives what a navigation would ask for. */
export function runningPrefetch(href: string): Promise<void> | undefined {
  const request = running.get(href);
  return request?.depth !== "auto" ? request?.done : undefined;
}

/** The links of a page that was left are of no interest any more. */
export function dropWaitingPrefetches(): void {
  waiting.clear();
}

export function notifyInvalidated(): void {
  for (const notify of Array.from(watchers)) notify();
}
