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

/** Keeps what follows out of the shell that is rendered for one visitor and all links to a route. */
export const prefetch = (): Promise<void> => reachStage("prefetch()");
/** Keeps what follows out of a prefetch that is rendered for one visitor. */
export const navigation = (): Promise<void> => reachStage("navigation()");

async function reachStage(api: string): Promise<void> {
  if (!cacheComponents) throw new Error(`${api} needs Cache Components. Set \`cacheComponents: true\` in next.config.`);
  const { role, cache } = currentScope() ?? {};
  if (role === "after" || cache?.privateFill || (cache?.fill && cache.fill.kind !== "route"))
    throw new Error(
      `${api} cannot be called in a cached function or in after(). Await it in the component, before that call.`,
    );
  // What is stored for everyone includes what follows.
  return cache?.givenVisit && postpone(api);
}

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
