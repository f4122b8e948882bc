import { addTransitionType, startTransition } from "react";
import { announceTransition } from "../content/instrumentation.ts";
import { isLeaf, isUnmatched, listNodes } from "../../protocol/segments.ts";
import type { Ask, Decision, Reply } from "../planner/events.ts";
import { findNode, isPending, originOf, type View, withoutHash } from "../planner/view.ts";
import type { NavigateOptions } from "../tree/contexts.ts";
import { intendScroll, scrollToHash } from "../tree/scroll.ts";
import { clearAnnouncement } from "../tree/announcer.ts";
import { decide } from "./decide.ts";
import { loadDocument } from "./full-load.ts";
import { forgetSnapshots, writeHistory } from "./history.ts";
import { clearPages, findPage, heldLayouts, storePage } from "./page-cache.ts";
import type { Payload } from "./payload.ts";
import { notifyInvalidated, runningPrefetch } from "./prefetch.ts";
import { requestPage } from "./request.ts";
import { type Commit, DOCUMENT_ID, visible } from "./state.ts";

export interface Journey extends NavigateOptions {
  href: string;
  /** "update" stays on the current entry: a refresh, or a return to an entry that is not in memory. */
  history: "push" | "replace" | "update";
  /** The view from history that is being restored. */
  base?: View<Payload>;
  /** A reply that came with an action's result. */
  reply?: Reply<Payload>;
}

/** `show` hands a view to React. `pending` is the navigation that has not reached the screen yet. */
export const screen = {} as { show(next: Commit | Promise<Commit>): void; pending?: Journey };

const NEVER = new Promise<never>(() => {});

/** Ends whatever navigation is under way. */
export function supersede(): number {
  screen.pending = undefined;
  return ++visible.ticket;
}

/** From now on nothing that was fetched earlier counts as proof. */
export function invalidate(): void {
  visible.generation++;
  clearPages();
  forgetSnapshots();
  notifyInvalidated();
}

async function obtain({ origin, isHinted }: Ask<Payload>, mayReuse: boolean): Promise<Reply<Payload>> {
  if (isHinted && mayReuse && origin.href !== withoutHash(visible.view.href)) {
    await runningPrefetch(origin.href);
    const cached = findPage(origin)?.reply;
    if (cached) return cached;
  }
  const reply = await requestPage(origin, isHinted ? heldLayouts() : undefined);
  if (isHinted) void storePage(origin, reply);
  return reply;
}

/** Decodes every reply that a view shows. False if one of them lacks a segment that its head promised. */
async function decodeView({ tree, metadata }: View<Payload>): Promise<boolean> {
  const shown = [...listNodes(tree).values()].filter((node) => node.hasUi && node.content);
  const decoded = await Promise.all([metadata?.decode(), ...shown.map(({ content }) => content!.decode())]);
  return !decoded.includes(false) && shown.every(({ id, content }) => id in content!.model);
}

function arrive(
  journey: Journey,
  { bfcacheId }: Ask<Payload>,
  { view, reason }: Decision<Payload> & { kind: "commit" },
): void {
  if (screen.pending === journey) screen.pending = undefined;
  writeHistory(view, journey.history);
  const href = withoutHash(view.href);
  const hash = view.href.slice(href.length);
  if (journey.scroll !== false && reason === "hash-only") {
    queueMicrotask(() => scrollToHash(hash));
  } else if (journey.scroll !== false) {
    const isTarget = (node: Parameters<typeof isPending>[0]): boolean =>
      !isUnmatched(node) && (node.bfcacheId === bfcacheId || (isLeaf(node) && node.origin.href === href));
    intendScroll({ hash, isTarget });
  }
  // The page that follows a shell takes the shell's entry and scroll position.
  Object.assign(journey, { history: "update", scroll: false });
}

/** Carries out the planner's decisions until there is a view to show. */
async function travel(
  journey: Journey,
  first: Ask<Payload>,
  firstDecision: Decision<Payload>,
  mayReuse = true,
): Promise<Commit> {
  let [ask, decision] = [first, firstDecision];
  while (decision.kind === "fetch") {
    ask = decision.ask;
    const reply = journey.reply ?? (await obtain(ask, mayReuse));
    journey.reply = undefined;
    decision = decide({ kind: "reply", ask, reply });
    if (decision.kind === "commit" && !(await decodeView(decision.view))) {
      decision = decide({ kind: "reply", ask, reply: { ...reply, head: undefined } });
    }
    if (decision.kind === "commit")
      void reply.content.isWhole.then((isWhole) => isWhole || recover(journey, reply.content));
  }
  if (decision.kind === "load" && loadDocument(decision.href, journey.history === "push" ? "push" : "replace"))
    return NEVER;
  if (decision.kind !== "commit") {
    if (screen.pending === journey) screen.pending = undefined;
    return { view: visible.view };
  }
  const commit = decision;
  if (commit.reason === "shell") {
    // Only prefetches are answered with a shell, so the page that follows one must be whole.
    const rest = travel(journey, ask, { kind: "fetch", reason: "new-url", ask: { ...ask, isHinted: mayReuse } }, false);
    void rest.then((whole) => ask.ticket === visible.ticket && startTransition(() => screen.show(whole)));
  }
  return { view: commit.view, onCommit: () => arrive(journey, ask, commit) };
}

/** A reply was cut off after its first part had been accepted. */
function recover(journey: Journey, content: Payload): void {
  if (screen.pending === journey) loadDocument(journey.href, journey.history === "push" ? "push" : "replace");
  else if (findNode(visible.view.tree, (node) => node.content === content)) loadDocument(location.href, "replace");
}

export function navigate(journey: Journey): void {
  const { view, generation } = visible;
  const isUpdate = journey.history === "update";
  if (journey.history !== "update") announceTransition(journey.href, journey.history);
  const ticket = visible.ticket + 1;
  const ask: Ask<Payload> = {
    ticket,
    href: journey.href,
    origin: { href: "", source: isUpdate ? originOf(journey.base ?? view).source : view.page.path },
    isHinted: !isUpdate && !findNode(view.tree, (node) => node.hasUi && node.generation < generation),
    bfcacheId: DOCUMENT_ID + ticket,
    base: journey.base,
    redirects: 0,
  };
  visible.ticket++;
  const decision = decide({ kind: "start", ask });
  if (decision.kind === "ignore") {
    visible.ticket--;
    throw new Error(`The router refuses to go to "${journey.href}". Give it a path or an http(s) URL.`);
  }
  if (!isUpdate) clearAnnouncement();
  screen.pending = journey;
  startTransition(() => {
    for (const type of journey.transitionTypes ?? []) addTransitionType(type);
    screen.show(travel(journey, ask, decision));
  });
}

/** Renders what is on screen again, or, if the visitor is leaving, the page that they are going to. */
export function refresh(reply?: Reply<Payload>): void {
  const { pending } = screen;
  const isLeaving = pending && (pending.history !== "update" || pending.base);
  navigate(isLeaving ? { ...pending } : { href: visible.view.href, history: "update", scroll: false, reply });
}
