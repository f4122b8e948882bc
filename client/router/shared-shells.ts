import { basePath } from "virtual:selvage/settings";
import { withValues } from "../../protocol/open-params.ts";
import { joinPath, removeBasePath, splitPath } from "../../protocol/path.ts";
import { buildTrie, matchTrie } from "../../protocol/route-trie.ts";
import type { CachedPage } from "./page-cache.ts";
import type { Payload } from "./payload.ts";

const segmentsOf = (href: string) => splitPath(removeBasePath(href.replace(/\?.*/s, ""), basePath) ?? "/");

/** The shell of another URL, made over for `href`, if the server has said that it serves that too. */
export function borrowShell(pages: Iterable<CachedPage>, href: string): CachedPage | undefined {
  const segments = segmentsOf(href);
  for (const page of segments ? pages : []) {
    const { head, content } = page.reply ?? {};
    if (!head?.shared || !content || page.expiresAt <= Date.now()) continue;
    const { start, patterns } = head.shared;
    const winner = matchTrie(buildTrie(patterns.map((pattern) => ({ pattern }))), segments!);
    if (winner?.pattern !== patterns[0] || start.some((segment, depth) => segment !== segments![depth])) continue;

    const { tree, renamed } = withValues(head.tree, segments!);
    const own: Payload = {
      ...content,
      model: {},
      async decode() {
        const isDecoded = await content.decode();
        Object.assign(own.model, content.model);
        for (const [from, id] of renamed) own.model[id] = content.model[from];
        return isDecoded;
      },
    };
    return { ...page, reply: { ...page.reply!, head: { ...head, tree, path: joinPath(segments!) }, content: own } };
  }
  return undefined;
}

const askedFamilies = new Set<string>();

function familyOf(href: string): string {
  const segments = segmentsOf(href) ?? [];
  return `${segments.length} ${segments.length > 1 && segments[0]}`;
}

/** Of links that look alike, the first goes alone, since its reply may serve them all. */
export function waitsForSibling(href: string, running: Iterable<string>): boolean {
  const family = familyOf(href);
  return !askedFamilies.has(family) && [...running].some((other) => familyOf(other) === family);
}

export const noteAnswer = (href: string): void => void askedFamilies.add(familyOf(href));
