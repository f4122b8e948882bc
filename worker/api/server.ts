import { postpone } from "../request/fill.ts";
import { currentVisit } from "../request/visit.ts";

export { NextFetchEvent } from "../request/fetch-event.ts";
export { NextRequest } from "../http/next-request.ts";
export { NextResponse } from "../http/next-response.ts";
export { userAgent, userAgentFromString } from "../http/user-agent.ts";
export { after } from "../request/after.ts";

export const URLPattern = /* @__PURE__ */ Reflect.get(globalThis, "URLPattern");

/** Makes what follows run for each request, and never while prerendering. */
export async function connection(): Promise<void> {
  return postpone("connection()") ?? void currentVisit("connection()");
}
