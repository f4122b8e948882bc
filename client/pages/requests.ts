import { basePath, staleTimes } from "virtual:selvage/settings";
import { encodeHints } from "../../protocol/hints.ts";
import { HINTS_HEADER, PAYLOAD_TYPE, PREFETCH_HEADER } from "../../protocol/http.ts";
import { DATA_FOLDER, PAGE_HEADER, type PageData, type PageFacts, type PageFiles } from "../../protocol/pages/data.ts";
import { decodeFrames, type Head } from "../../protocol/payload.ts";
import type { NextPage } from "../../types/pages.d.ts";

export type Reply = { kind: "page"; data: PageData } | { kind: "redirect"; location: string } | { kind: "document" };

const MAX_PREFETCHED = 100;

const prefetched = new Map<string, { reply: Promise<Reply>; until: number }>();

/** Where the props of a page are. `href` has neither `basePath` nor locale. */
export function dataUrl(href: string, locale: string | undefined, buildId: string): string {
  const [, path = "", search = ""] = /^([^?#]*?)\/?(\?[^#]*)?(?:#|$)/.exec(href) ?? [];
  const name = locale ? `/${locale}${path}` : /^(\/index(\/|$)|$)/.test(path) ? `/index${path}` : path;
  // A path alone would take on a name and password in the tab's URL, which `fetch` refuses.
  return `${location.origin}${basePath}${DATA_FOLDER}/${buildId}${name}.json${search}`;
}

/** Never rejects: whatever goes wrong, a full load shows the visitor what the server has to say. */
async function ask(url: string, isPrefetch: boolean): Promise<Reply> {
  const hints = encodeHints({ pages: true, prefetch: isPrefetch ? "auto" : undefined });
  const headers = {
    [HINTS_HEADER]: hints,
    "x-nextjs-data": "1",
    ...(isPrefetch && { [PREFETCH_HEADER]: "1", purpose: "prefetch" }),
  };
  try {
    const response = await fetch(url, { headers, redirect: "manual", priority: isPrefetch ? "low" : "auto" });
    const facts = response.headers.get(PAGE_HEADER);
    if (facts) {
      const { hasProps, ...data } = JSON.parse(decodeURIComponent(facts)) as PageFacts;
      const { __N_SSG: _static, __N_SSP: _server, ...props } = await response.json();
      return { kind: "page", data: { ...data, props: hasProps ? props : undefined } };
    }
    if (response.headers.get("content-type")?.startsWith(PAYLOAD_TYPE)) {
      const { value } = await decodeFrames(response.body!).next();
      const head = JSON.parse(new TextDecoder().decode(value![1])) as Head;
      return head.kind === "redirect" ? head : { kind: "document" };
    }
    await response.body?.cancel();
  } catch {
    // Answered below.
  }
  return { kind: "document" };
}

export async function prefetch(url: string): Promise<void> {
  if ((prefetched.get(url)?.until ?? 0) > Date.now()) return;
  const reply = ask(url, true);
  prefetched.delete(url);
  prefetched.set(url, { reply, until: Date.now() + staleTimes.static * 1000 });
  if (prefetched.size > MAX_PREFETCHED) prefetched.delete(prefetched.keys().next().value!);
  const found = await reply;
  if (found.kind !== "page") return;
  const { module, scripts, styles } = found.data.files;
  for (const file of [module, ...scripts]) void link("modulepreload", file);
  for (const file of styles) void link("prefetch", file);
}

/** A prefetched page is used once, and only if it is the same for every visitor. */
export async function requestPage(url: string): Promise<Reply> {
  const held = prefetched.get(url);
  const reply = held && held.until > Date.now() ? await held.reply : undefined;
  if (reply?.kind !== "page" || !reply.data.props || reply.data.isPreview || reply.data.isError) return ask(url, false);
  prefetched.delete(url);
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
