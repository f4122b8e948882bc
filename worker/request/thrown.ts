import { basePath } from "virtual:selvage/settings";
import { addBasePath } from "../../protocol/path.ts";
import { digestOf, DYNAMIC_USAGE_DIGEST, signalOf } from "../../protocol/signals.ts";
import { failureReply, redirectReply } from "../http/replies.ts";
import { type ErrorSite, reportError } from "./report.ts";

/** What the visitor gets when a handler or the proxy throws: a status, and never the error. */
export function replyToThrown(error: unknown, site: ErrorSite): Response {
  // The cache is waiting for this one, to learn that the handler is not static.
  if (digestOf(error) === DYNAMIC_USAGE_DIGEST) throw error;
  const signal = signalOf(error);
  if (signal?.kind === "redirect") return redirectReply(signal.status, addBasePath(signal.url, basePath));
  if (signal) return new Response(null, { status: signal.status });
  const digest = reportError(error, site);
  // A handler's caller is a program, and gets an empty body as in Next.js.
  return site.routeType === "proxy" ? failureReply(digest) : new Response(null, { status: 500 });
}
