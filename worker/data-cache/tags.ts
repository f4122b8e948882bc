import { hashText } from "../../protocol/cache/hash.ts";
import { parseFolder } from "../../protocol/folder.ts";
import { joinPath, splitPath } from "../../protocol/path.ts";
import { patternSegments } from "../../protocol/route-trie.ts";

// The ledger outlives every deployment, so these spellings must never change.

const MAX_TAG_LENGTH = 256;
const MAX_PATH_LENGTH = 1024;

export type PathKind = "page" | "layout";

/** `api` names the caller, for the error. */
export function appTag(tag: unknown, api: string): string {
  if (typeof tag === "string" && tag.length <= MAX_TAG_LENGTH) return `tag:${tag}`;
  const found = typeof tag === "string" ? `one of ${tag.length}` : typeof tag;
  throw new TypeError(`${api}: a tag must be a string of at most ${MAX_TAG_LENGTH} characters, but got ${found}.`);
}

/** `path` is a URL's path, a route's pattern or a folder below `app/`. */
export function pathTag(path: unknown, kind: unknown, api: string): string {
  if (typeof path !== "string" || !path.startsWith("/") || path.length > MAX_PATH_LENGTH) {
    const rule = `the path must start with "/" and have at most ${MAX_PATH_LENGTH} characters`;
    throw new TypeError(`${api}: ${rule}, but got ${JSON.stringify(path)?.slice(0, 80)}.`);
  }
  if (kind !== "page" && kind !== "layout") {
    throw new TypeError(`${api}: the type must be "page" or "layout", but got ${JSON.stringify(kind)}.`);
  }
  const bare = path.replace(/[?#].*/s, "").toWellFormed();
  return `${kind}:${joinPath(splitPath(bare) ?? bare.split("/").filter(Boolean))}`;
}

/** The tags by which `revalidatePath` reaches a route: its URL, its pattern and its folder, and all above them. */
export function pathTagsOf(route: { id: string }, urlSegments: string[]): string[] {
  const folders = patternSegments(route.id).slice(0, -1);
  const pattern = folders.filter((name) => !["group", "slot"].includes(parseFolder(name).kind));
  const tags = new Set<string>();
  for (const segments of [urlSegments, pattern, folders]) {
    tags.add(`page:${joinPath(segments)}`);
    for (let depth = 0; depth <= segments.length; depth++) tags.add(`layout:${joinPath(segments.slice(0, depth))}`);
  }
  return [...tags];
}

export const hashTags = (tags: readonly string[]): number[] => tags.map(hashText);

/** As in Next.js, an odd tag or path in the app's code is a warning. A write before it has already happened. */
export function unlessOdd(makeTag: () => string): string[] {
  try {
    return [makeTag()];
  } catch (error) {
    console.warn(`${(error as Error).message} It is passed over.`);
    return [];
  }
}

export const appTags = (tags: unknown[], api: string): string[] =>
  tags.flatMap((tag) => unlessOdd(() => appTag(tag, api)));
