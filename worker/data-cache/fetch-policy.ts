import { FOREVER } from "../../protocol/cache/life.ts";
import type { RouteOptions } from "../../protocol/cache/plan.ts";

/** The options that Next.js adds to `fetch`. */
export interface FetchOptions {
  cache?: string;
  next?: { revalidate?: number | false; tags?: string[] };
}

export type FetchPolicy =
  | { kind: "cache"; revalidate: number }
  /** It asks for fresh data, and so makes its route dynamic. */
  | { kind: "no-store" }
  /** Nothing was asked: it is made whenever its route is rendered. */
  | { kind: "plain"; warning?: string }
  | { kind: "refused"; problem: string };

/** `isPersonal`: it carries credentials or is no GET, so a default that says "cache" does not reach it. */
export function fetchPolicy({ cache, next }: FetchOptions, route: RouteOptions, isPersonal: boolean): FetchPolicy {
  const written = next?.revalidate;
  if (written !== undefined && written !== false && !(typeof written === "number" && written >= 0)) {
    return {
      kind: "refused",
      problem: `next.revalidate must be false or a number, 0 or more, but is ${String(written)}`,
    };
  }
  const revalidate = written === undefined ? undefined : Math.min(written === false ? FOREVER : written, FOREVER);
  const asksFresh = cache === "no-store" || cache === "no-cache" || revalidate === 0;
  const asksCached = cache === "force-cache" || Boolean(revalidate);
  const cached: FetchPolicy = { kind: "cache", revalidate: revalidate || FOREVER };
  const mode = route.fetchCache ?? "auto";

  if (mode === "force-no-store") return { kind: "no-store" };
  if (mode === "force-cache") return cached;
  if (asksFresh && asksCached) {
    return { kind: "plain", warning: `cache: "${cache}" and revalidate: ${written} contradict, so neither counts` };
  }
  if ((asksFresh && mode === "only-cache") || (asksCached && mode === "only-no-store")) {
    return {
      kind: "refused",
      problem: `its options contradict the route's fetchCache = "${mode}". Change one of them`,
    };
  }
  if (asksFresh || asksCached) return asksCached ? cached : { kind: "no-store" };
  if (mode === "only-no-store" || mode === "default-no-store") return { kind: "no-store" };
  if (mode === "auto" || isPersonal) return { kind: "plain" };
  return { kind: "cache", revalidate: route.revalidate || FOREVER };
}
