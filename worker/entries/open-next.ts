// What an app that comes from OpenNext imports as `@opennextjs/cloudflare`.
import { env, waitUntil } from "cloudflare:workers";
import { currentScope } from "../request/scope.ts";
import { currentVisit } from "../request/visit.ts";

const context = {
  env,
  ctx: { waitUntil: (work: Promise<unknown>) => (currentScope()?.invocation.waitUntil ?? waitUntil)(work) },
  /** It describes the visitor, so reading it makes a page dynamic. */
  get cf() {
    return currentScope() && currentVisit("getCloudflareContext().cf").request.cf;
  },
};

export function getCloudflareContext(options?: { async?: boolean }): typeof context | Promise<typeof context> {
  return options?.async ? Promise.resolve(context) : context;
}
