import { evaluateEnvelope } from "../../protocol/envelope.ts";
import { isRecord } from "../../protocol/json.ts";
import { removeBasePath } from "../../protocol/path.ts";
import type { PageHead } from "../../protocol/payload.ts";
import { NOT_FOUND_ID } from "../../protocol/route-table.ts";
import { ROOT_ID } from "../../protocol/segments.ts";
import { checkProof, isPageHead, needsProof } from "./check-head.ts";
import type { Ask, Decision, LoadReason, PlanEvent, Reply, Visible } from "./events.ts";
import { graft, isSameOrigin, type Merge, mergeNode, renew, unproven } from "./merge.ts";
import { findNode, isPending, type View, type ViewNode, withoutHash } from "./view.ts";

const MAX_REDIRECTS = 20;

/** Decides what happens next, and why. It reads nothing but its arguments. */
export function plan<Content>(visible: Visible<Content>, event: PlanEvent<Content>): Decision<Content> {
  const { ask } = event;
  if (ask.ticket === undefined) return { kind: "ignore", reason: "prefetch" };
  if (ask.ticket !== visible.ticket) return { kind: "ignore", reason: "superseded" };
  return event.kind === "start" ? planStart(visible, ask) : planReply(visible, ask, event.reply);
}

function parseUrl(href: string, base: string): URL | undefined {
  try {
    return new URL(href, base);
  } catch {
    return undefined;
  }
}

/** The root-relative form of a URL that the app itself serves. */
export function localHref(url: URL, { origin, basePath }: Visible<unknown>["site"]): string | undefined {
  const isLocal = url.href.startsWith(`${origin}/`) && removeBasePath(url.pathname, basePath) !== undefined;
  // A path that starts with two slashes would be read as a host.
  return isLocal && !url.pathname.startsWith("//") ? url.href.slice(origin.length) : undefined;
}

function planStart<Content>({ view, site }: Visible<Content>, ask: Ask<Content>): Decision<Content> {
  const url = parseUrl(ask.href, site.origin + view.href);
  if (!url || url.protocol === "javascript:") return { kind: "ignore", reason: "unsafe-url" };
  const href = localHref(url, site);
  if (href === undefined) return { kind: "load", reason: "outside-app", href: url.href };
  const isOnlyHash = withoutHash(href) === withoutHash(view.href) && (href !== view.href || href.includes("#"));
  if (isOnlyHash && ask.isHinted && ask.redirects === 0 && !findNode(view.tree, isPending)) {
    return { kind: "commit", reason: "hash-only", view: { ...view, href } };
  }
  const origin = { href: withoutHash(href), source: ask.origin.source };
  return { kind: "fetch", reason: ask.redirects > 0 ? "redirected" : "new-url", ask: { ...ask, href, origin } };
}

function planReply<Content>(visible: Visible<Content>, ask: Ask<Content>, reply: Reply<Content>): Decision<Content> {
  const { head } = reply;
  const load = (reason: LoadReason): Decision<Content> => ({ kind: "load", reason, href: ask.href });
  if (head === undefined) return load("no-payload");
  if (!isRecord(head)) return load("head-malformed");
  if (reply.generation !== visible.generation)
    return { kind: "fetch", reason: "stale-reply", ask: { ...ask, isHinted: false } };
  if (head.kind === "redirect") {
    const url = typeof head.location === "string" && parseUrl(head.location, visible.site.origin + ask.href);
    if (!url) return load("head-malformed");
    if (ask.renews) return load("cannot-renew");
    if (ask.redirects >= MAX_REDIRECTS) return load("too-many-redirects");
    // As in HTTP, a redirect without a hash keeps that of the request.
    const href = url.href + (url.hash ? "" : ask.href.slice(withoutHash(ask.href).length));
    return planStart(visible, { ...ask, href, redirects: ask.redirects + 1 });
  }
  if (head.kind === "document") return load("not-a-page");
  const { verdict, reason } = evaluateEnvelope(head.envelope, visible.view.envelope);
  if (verdict !== "compatible") return load(reason);
  if (head.kind !== "page" || !isPageHead(head)) return load("head-malformed");
  return planPage(visible, ask, reply, head);
}

function planPage<Content>(
  visible: Visible<Content>,
  ask: Ask<Content>,
  reply: Reply<Content>,
  head: PageHead,
): Decision<Content> {
  const load = (reason: LoadReason): Decision<Content> => ({ kind: "load", reason, href: ask.href });
  const base = ask.base ?? visible.view;
  // Only a document can tell the browser, and whatever reads its history, that this URL is a 404.
  if (head.route === NOT_FOUND_ID && withoutHash(ask.href) !== withoutHash(base.href)) return load("not-a-page");
  const origin = { href: ask.origin.href, source: ask.renews || head.proof ? ask.origin.source : undefined };
  const merge: Merge<Content> = { reply, origin, bfcacheId: ask.bfcacheId };
  const isStale = (node: ViewNode<Content>): boolean => node.hasUi && node.generation < visible.generation;
  let view: View<Content> = { ...base, href: ask.href };

  // A modal that is renewed may have been opened over an earlier page than the one behind it now.
  const slot = needsProof(head) && checkProof(head, base.tree, ask.renews ? { path: origin.source } : base.page);
  if (typeof slot === "string") return load(slot);
  if (ask.renews) {
    view.tree = renew(base.tree, head.tree, merge);
    if (findNode(view.tree, (node) => isStale(node) && isSameOrigin(node.origin, origin))) return load("cannot-renew");
  } else if (slot) {
    view = { ...view, tree: graft(base.tree, slot, merge), metadata: reply.content, isIntercepted: true };
  } else {
    // The server vouched for the layouts as they were offered, and those on screen now may be older.
    const isOlder = base.envelope.renderEpoch < (reply.offer?.epoch ?? 0);
    const envelope = isOlder ? base.envelope : head.envelope;
    const tree = mergeNode(head.tree, ROOT_ID, base.tree, merge);
    view = {
      ...view,
      envelope,
      tree,
      metadata: reply.content,
      page: { path: head.path, route: head.route },
      isIntercepted: false,
    };
  }

  if (merge.lacksSegment) {
    return ask.isHinted
      ? { kind: "fetch", reason: "layout-not-held", ask: { ...ask, isHinted: false } }
      : load("segment-missing");
  }
  const stale = findNode(view.tree, isStale);
  if (stale)
    return {
      kind: "fetch",
      reason: "stale-part",
      ask: { ...ask, origin: stale.origin, isHinted: false, base: view, renews: true },
    };
  if (head.partial) view.tree = unproven(view.tree, reply.content);
  if (head.partial || findNode(view.tree, (node) => isPending(node) && node.origin === origin)) {
    return ask.isHinted
      ? { kind: "commit", reason: "shell", view: { ...view, metadata: base.metadata } }
      : load("segment-missing");
  }
  if (findNode(view.tree, isPending)) return load("segment-missing");
  return { kind: "commit", reason: ask.renews ? "renewed" : view.isIntercepted ? "intercepted" : "page", view };
}
