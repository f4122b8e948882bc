// What an app with a database gets as `cloudflare:workers`. It is JavaScript, because TypeScript refuses `export *`
// from a module that is declared as that one is.
import { waitUntil as platformWaitUntil } from "cloudflare:workers";
import { host } from "../host.ts";

export * from "cloudflare:workers";

/** The request's connections stay open for this work too. */
export function waitUntil(work) {
  (host().currentScope()?.invocation.waitUntil ?? platformWaitUntil)(work);
}
