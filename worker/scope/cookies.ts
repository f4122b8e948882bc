import type { Visit } from "./visit.ts";

/** The `Set-Cookie` lines for what the app has changed through `cookies()` so far. */
export function pendingSetCookies(visit: Visit): string[] {
  return visit.setCookies ? [...visit.setCookies.values()] : [];
}
