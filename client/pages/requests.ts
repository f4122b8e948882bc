import { staleTimes } from "virtual:selvage/settings";
import { encodeHints } from "../../protocol/hints.ts";
import { HINTS_HEADER, NAVIGATION_MARKER, PAYLOAD_TYPE, PREFETCH_HEADER } from "../../protocol/http.ts";
import type { PageData, PageFiles } from "../../protocol/pages/data.ts";
import { decodeFrames, type Head } from "../../protocol/payload.ts";
import type { NextPage } from "../../types/pages.d.ts";

export type Reply = { kind: "page"; data: PageData } | { kind: "redirect"; location: string } | { kind: "document" };

const MAX_PREFETCHED = 100;

const prefetched = new Map<string, { reply: Promise<Reply>; until: number }>();

/** Never rejects: whatever goes wrong, a full load shows the visitor what the server has to say. */
async function ask(href: string, isPrefetch: boolean): Promise<Reply> {
  const hints = encodeHints({ pages: true, prefetch: isPrefetch ? "auto" : undefined });
  const headers = {
    [HINTS_HEADER]: hints,
    "x-nextjs-data": "1",
    ...(isPrefetch && { [PREFETCH_HEADER]: "1", purpose: "prefetch" }),
  };
  try {
    const url = `${location.origin}${href}${href.includes("?") ? "&" : "?"}${NAVIGATION_MARKER}`;
    const response = await fetch(url, { headers, redirect: "manual", priority: isPrefetch ? "low" : "auto" });
    if (response.headers.get("content-type")?.startsWith(PAYLOAD_TYPE)) {
      const values = [];
      for await (const [, bytes] of decodeFrames(response.body!))
        values.push(JSON.parse(new TextDecoder().decode(bytes)));
      const [head, data] = values as [Head, PageData];
      if (head.kind === "redirect") return head;
      if (head.kind === "pages") return { kind: "page", data: { ...data, query: head.query } };
    }
    await response.body?.cancel();
  } catch {
    // Answered below.
  }
  return { kind: "document" };
}

export async function prefetch(href: string): Promise<void> {
  if ((prefetched.get(href)?.until ?? 0) > Date.now()) return;
  const reply = ask(href, true);
  prefetched.delete(href);
  prefetched.set(href, { reply, until: Date.now() + staleTimes.static * 1000 });
  if (prefetched.size > MAX_PREFETCHED) prefetched.delete(prefetched.keys().next().value!);
  const found = await reply;
  if (found.kind !== "page") return;
  const { module, scripts, styles } = found.data.files;
  for (const file of [module, ...scripts]) void link("modulepreload", file);
  for (const file of styles) void link("prefetch", file);
}

/** A prefetched page is used once, and only if it is the same for every visitor. */
export async function requestPage(href: string): Promise<Reply> {
  const held = prefetched.get(href);
  const reply = held && held.until > Date.now() ? await held.reply : undefined;
  if (reply?.kind !== "page" || !reply.data.props || reply.data.isPreview || reply.data.isError)
    return ask(href, false);
  prefetched.delete(href);
  return reply;
}

const links = new Map<string, Promise<boolean>>();

/** Resolves with whether the file has loaded. */
function link(rel: string, href: string): Promise<boolean> {
  const key = `${rel} ${href}`;
  if (!links.has(key) && !document.querySelector(`link[rel="${rel}"][href="${CSS.escape(href)}"]`)) {
    const element = Object.assign(document.createElement("link"), {
      rel,
      href,
      nonce: document.querySelector<HTMLElement>("script[nonce]")?.nonce ?? "",
    });
    links.set(
      key,
      new Promise(
        (resolve) => (element.onload = element.onerror = (event) => resolve((event as Event).type === "load")),
      ),
    );
    document.head.append(element);
  }
  return links.get(key) ?? Promise.resolve(true);
}

/** Undefined if one of the page's files cannot be loaded. */
export async function loadComponent({ module, scripts, styles }: PageFiles): Promise<NextPage | undefined> {
  const loaded = await Promise.all([
    ...[module, ...scripts].map((file) => link("modulepreload", file)),
    ...styles.map((file) => link("stylesheet", file)),
  ]);
  return loaded.every(Boolean)
    ? ((await import(/* @vite-ignore */ module)) as { default: NextPage }).default
    : undefined;
}
