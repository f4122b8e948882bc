import { env, waitUntil as platformWaitUntil } from "cloudflare:workers";
import { currentScope } from "../../request/scope.ts";

/** The globals in which libraries look for `waitUntil`, as other hosts of Next.js have them. */
export function installRequestHooks(): void {
  const waitUntil = (work: Promise<unknown>) => (currentScope()?.invocation.waitUntil ?? platformWaitUntil)(work);
  const ofRequest = { get: () => currentScope() && { waitUntil, headers: {} } };
  Object.assign(globalThis, {
    [Symbol.for("__cloudflare-context__")]: { env, ctx: { waitUntil } },
    [Symbol.for("@vercel/request-context")]: ofRequest,
    [Symbol.for("@next/request-context")]: ofRequest,
  });
}
