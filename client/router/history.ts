import { isRecord } from "../../protocol/json.ts";
import { fromHistoryEntry, toHistoryEntry } from "../planner/history-entry.ts";
import { findNode, isPending, type View } from "../planner/view.ts";
import type { Payload } from "./payload.ts";
import { DOCUMENT_ID, visible } from "./state.ts";

const STATE_KEY = "__selvage";
const MAX_SNAPSHOTS = 50;

const snapshots = new Map<string, View<Payload>>();
let entries = 0;
let isOwnWrite = false;

export const currentHref = (): string => location.href.slice(location.origin.length);

/** The app's state, with ours added. State that is no plain object has no room for ours, and stays as it is. */
function withEntry(state: unknown, view: View<Payload>): unknown {
  if (state !== null && state !== undefined && Object.getPrototypeOf(state) !== Object.prototype) return state;
  const key = DOCUMENT_ID + entries++;
  if (!findNode(view.tree, (node) => isPending(node) || (node.hasUi && node.generation < 0))) snapshots.set(key, view);
  if (snapshots.size > MAX_SNAPSHOTS) snapshots.delete(snapshots.keys().next().value!);
  return { ...(state as object), [STATE_KEY]: toHistoryEntry(view, key, DOCUMENT_ID) };
}

function currentEntry(): ReturnType<typeof fromHistoryEntry> {
  return fromHistoryEntry(isRecord(history.state) ? history.state[STATE_KEY] : undefined, DOCUMENT_ID);
}

function forgetCurrentSnapshot(): void {
  snapshots.delete(currentEntry()?.key ?? "");
}

/** "update" replaces the entry and keeps the app's own state in it. */
export function writeHistory(view: View<Payload>, mode: "push" | "replace" | "update"): void {
  const isPush = mode === "push" && view.href !== currentHref();
  if (!isPush) forgetCurrentSnapshot();
  isOwnWrite = true;
  try {
    // Through the patched methods, because analytics scripts wrap them to see page changes.
    history[isPush ? "pushState" : "replaceState"](
      withEntry(mode === "update" ? history.state : null, view),
      "",
      // The URL must keep a name and password that the tab was opened with. The dot keeps "//" a path.
      new URL(`/.${view.href}`, document.URL).href,
    );
  } catch (error) {
    // Browsers limit how often history may change. That must not take the page down.
    console.error(error);
  }
  isOwnWrite = false;
}

/** The view of the entry that the browser has moved to: whole if it is in memory, and else without its UI. */
export function readHistory(): { view: View<Payload>; isWhole: boolean } | undefined {
  const entry = currentEntry();
  const snapshot = entry && snapshots.get(entry.key);
  return entry && { view: { ...(snapshot ?? entry.view), href: currentHref() }, isWhole: snapshot !== undefined };
}

export function forgetSnapshots(): void {
  snapshots.clear();
}

/** Keeps our state in the entries that the app writes, and reports their URLs. */
export function watchAppHistory(onNewUrl: (href: string) => void): void {
  for (const method of ["pushState", "replaceState"] as const) {
    const original = history[method].bind(history);
    history[method] = (state, unused, url) => {
      if (isOwnWrite) return original(state, unused, url);
      const before = currentHref();
      if (method === "replaceState") forgetCurrentSnapshot();
      original(withEntry(state, visible.view), unused, url);
      if (currentHref() !== before) onNewUrl(currentHref());
    };
  }
}
