import { cacheComponents, staleTimes } from "virtual:selvage/settings";
import { evaluateEnvelope } from "../../protocol/envelope.ts";
import { type Hints, MAX_HELD_LAYOUTS } from "../../protocol/hints.ts";
import { isRecord } from "../../protocol/json.ts";
import type { PageHead } from "../../protocol/payload.ts";
import { listNodes } from "../../protocol/segments.ts";
import { isPageHead } from "../planner/check-head.ts";
import type { Reply } from "../planner/events.ts";
import type { Origin } from "../planner/view.ts";
import type { Payload } from "./payload.ts";
import { borrowShell } from "./shared-shells.ts";
import { visible } from "./state.ts";

const MAX_ENTRIES = 200;
const MAX_BYTES = 8_000_000;
/** In seconds. Nothing is prefetched twice within this time, whatever the reply was. */
const MIN_LIFETIME = 30;

export interface CachedPage {
  /** Absent if the reply was of no use. The entry then only keeps the URL from being prefetched again. */
  reply?: Reply<Payload> & { head: PageHead };
  source?: string;
  /** The reply, or the prefetch that asked for it, goes past loading UI. */
  isFull: boolean;
  /** For a shell: how far the prefetch asked to go. */
  depth?: Hints["prefetch"];
  expiresAt: number;
}

const pages = new Map<string, CachedPage>();

export function findPage({ href, source }: Origin): CachedPage | undefined {
  const page = pages.get(href);
  const fitsSource = !page?.reply?.head.bySource || page.source === source;
  return page && page.expiresAt > Date.now() && fitsSource
    ? page
    : cacheComponents
      ? borrowShell(pages.values(), href)
      : undefined;
}

function usableHead({ head }: Reply<Payload>): PageHead | undefined {
  const isUsable = isRecord(head) && head.kind === "page" && isPageHead(head);
  return isUsable && evaluateEnvelope(head.envelope, visible.view.envelope).verdict === "compatible" ? head : undefined;
}

/** Stores a reply once all of it has arrived. */
export async function storePage(
  { href, source }: Origin,
  reply: Reply<Payload>,
  prefetch?: Hints["prefetch"],
): Promise<void> {
  const head = (await reply.content.isWhole) ? usableHead(reply) : undefined;
  const isStatic = typeof head?.lifetime === "number";
  let seconds = prefetch ? staleTimes.static : staleTimes.dynamic;
  if (isStatic) seconds = Math.min(staleTimes.static, Math.max(head.lifetime!, MIN_LIFETIME));
  if (!head) seconds = prefetch ? MIN_LIFETIME : 0;
  if (reply.generation !== visible.generation || seconds === 0) return;
  pages.delete(href);
  const isShell = cacheComponents && head?.partial;
  const isFull = isShell ? prefetch === "navigation" : isStatic || prefetch !== "auto";
  pages.set(href, {
    reply: head && { ...reply, head },
    source,
    isFull,
    ...(isShell && { depth: prefetch }),
    expiresAt: Date.now() + seconds * 1000,
  });
  let bytes = [...pages.values()].reduce((sum, page) => sum + (page.reply?.content.size ?? 0), 0);
  for (const [oldest, page] of pages) {
    if (pages.size <= MAX_ENTRIES && bytes <= MAX_BYTES) break;
    bytes -= page.reply?.content.size ?? 0;
    pages.delete(oldest);
  }
}

export function clearPages(): void {
  pages.clear();
}

/** The static layouts of the latest stored replies, which the server need not send again. */
export function heldLayouts(): Map<string, Payload> {
  const layouts = new Map<string, Payload>();
  for (const { reply, expiresAt } of [...pages.values()].reverse()) {
    if (!reply || expiresAt <= Date.now() || reply.head.envelope.renderEpoch < visible.view.envelope.renderEpoch)
      continue;
    for (const [id, node] of listNodes(reply.head.tree)) {
      if (node.static && node.content === "sent" && !layouts.has(id) && layouts.size < MAX_HELD_LAYOUTS)
        layouts.set(id, reply.content);
    }
  }
  return layouts;
}
