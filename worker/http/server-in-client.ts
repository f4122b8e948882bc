// `next/server` in a client component, which may share a file with server code. It needs no request.
import { onlyOnServer } from "../../protocol/only-on-server.ts";

export { NextRequest } from "./next-request.ts";
export { NextResponse } from "./next-response.ts";
export { userAgent, userAgentFromString } from "./user-agent.ts";

export const URLPattern = /* @__PURE__ */ Reflect.get(globalThis, "URLPattern");
export const after = /* @__PURE__ */ onlyOnServer("after");
export const connection = /* @__PURE__ */ onlyOnServer("connection");
