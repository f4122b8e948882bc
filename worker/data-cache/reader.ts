import { joinPath } from "../../protocol/path.ts";
import { plan } from "../platform/cache-plan.ts";
import { dataOutlivesDeploy } from "../platform/settings.ts";
import type { Invocation, Scope } from "../request/scope.ts";
import type { Reader } from "../store/read-entry.ts";

const LASTING_KINDS = ["fetch", "lasting-function", "list"];

export const lastingKindsOf = ({ env }: Invocation) => (dataOutlivesDeploy(env) ? LASTING_KINDS : []);

/** Undefined in the build and in development, where nothing is far. */
export function readerOf({ invocation, target, visit }: Scope): (() => Reader) | undefined {
  if (!plan || !target) return undefined;
  return () => ({
    route: target.route.id,
    url: joinPath(target.segments) + (visit?.routeSearch ?? ""),
    lastingKinds: lastingKindsOf(invocation),
  });
}
