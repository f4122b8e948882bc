import { postpone } from "../cache/scope.ts";
import { currentVisit } from "../scope/visit.ts";

export { NextFetchEvent } from "../http/fetch-event.ts";
export { NextRequest } from "../http/request.ts";
export { NextResponse } from "../http/response.ts";
export { userAgent, userAgentFromString } from "../http/user-agent.ts";
export { after } from "../scope/after.ts";

export const URLPattern = /* @__PURE__ */ Reflect.get(globalThis, "URLPattern");

/** Makes what follows run for each request, and never while prerendering. */
export async function connection(): Promise<void> {
  return postpone("connection()") ?? void currentVisit("connection()");
}
