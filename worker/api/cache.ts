import { cacheComponents } from "virtual:selvage/settings";
import { FOREVER } from "../../protocol/cache/life.ts";
import { invalidate } from "../data-cache/invalidation/invalidate.ts";
import { profileNamed } from "../data-cache/profiles.ts";
import { appTags, type PathKind, pathTag, unlessOdd } from "../data-cache/tags.ts";
import { noteUncached, postpone } from "../request/fill.ts";
import { currentScope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";

export {
  cacheLife,
  cacheLife as unstable_cacheLife,
  cacheTag,
  cacheTag as unstable_cacheTag,
} from "../data-cache/directive/life.ts";
export { unstable_cache } from "../data-cache/unstable-cache.ts";

export function revalidatePath(path: string, type?: PathKind): undefined {
  const api = "revalidatePath()";
  invalidateAll(
    api,
    unlessOdd(() => pathTag(path, type ?? "page", api)),
    0,
  );
}

/** Without a profile, the tag expires at once. */
export function revalidateTag(tag: string, profile: string | { expire?: number } = { expire: 0 }): undefined {
  const api = "revalidateTag()";
  const { expire = FOREVER } = typeof profile === "string" ? profileNamed(profile, api) : profile;
  if (typeof expire !== "number" || !(expire >= 0)) {
    throw new TypeError(`${api}: expire must be a number of seconds, 0 or more, but got ${String(expire)}.`);
  }
  invalidateAll(api, appTags([tag], api), Math.min(expire, FOREVER));
}

export function updateTag(tag: string): undefined {
  actionVisit("updateTag()", "Elsewhere, use revalidateTag(tag, { expire: 0 }).");
  invalidateAll("updateTag()", appTags([tag], "updateTag()"), 0);
}

export function refresh(): void {
  actionVisit("refresh()", "In the browser, use router.refresh().").effects.needsRefresh = true;
}

export function unstable_noStore(): void {
  if (!cacheComponents) noteUncached(currentScope(), "unstable_noStore()");
}

/** Keeps what follows out of the shell. Anywhere else it resolves at once. */
export async function io(): Promise<void> {
  return postpone("io()");
}

// These two hold back a prefetch that is rendered for one visitor. Ours never are: a prefetch gets the shared shell.
export async function prefetch(): Promise<void> {}
export async function navigation(): Promise<void> {}

function invalidateAll(api: string, tags: string[], grace: number): void {
  for (const tag of tags) invalidate(api, tag, grace);
  // Whatever it named, the caller expects to see the page anew.
  const { role, visit } = currentScope() ?? {};
  if (tags.length === 0 && role === "action" && visit && grace === 0) visit.effects.needsRefresh = true;
}

function actionVisit(api: string, advice: string): Visit {
  const { role, visit } = currentScope() ?? {};
  if (role !== "action" || !visit) throw new Error(`${api} can only be called in a server action. ${advice}`);
  return visit;
}
