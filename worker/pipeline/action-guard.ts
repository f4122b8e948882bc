import { actionHomes, proxyMatchers } from "virtual:selvage/app";
import { basePath, trailingSlash } from "virtual:selvage/settings";
import { parseUrlSegment } from "../../protocol/folder.ts";
import { addBasePath } from "../../protocol/path.ts";
import { paramsOf, patternSegments } from "../../protocol/route-trie.ts";
import { spellPath, withPreferredSlash } from "../../protocol/rules/address.ts";
import { plainReply } from "../http/replies.ts";
import { currentScope } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { findSource, findTarget, type Target } from "../routes/targets.ts";
import { isProxied } from "./arrival.ts";
import { passToServer } from "./other-server.ts";
import type { Passage } from "./passage.ts";

/**
 * An action can be posted to any URL, as when its page lies under a modal. Posting it elsewhere must not get round the
 * proxy, so the proxy is then asked about the action's own page too. Returns its refusal.
 */
export async function guardAction(id: string, target: Target, visit: Visit): Promise<Response | undefined> {
  if (!actionHomes || !proxyMatchers) return undefined;
  const homes = actionHomes[id.slice(0, id.indexOf("#"))] ?? [];
  const isHome = (candidate: Target | undefined) => candidate !== undefined && homes.includes(candidate.route.pattern);
  if (homes.length === 0 || isHome(target)) return undefined;

  const source = findSource(visit.hints?.source);
  const places = source && isHome(source) ? [source.segments] : homes.map((pattern) => segmentsFor(pattern, target));
  const passages = places.map((segments) => passageTo(segments, visit));
  if (!passages.every((passage) => isProxied(proxyMatchers!, passage))) return undefined;

  const { passage, to } = await (await import("./proxy.ts")).runProxy(passages[0]!, currentScope()!.invocation);
  if (to instanceof Response) return to;
  if (to?.kind === "other-server") return passToServer(to.url, passage.visit);
  const { segments } = passage.address;
  return isHome(segments && findTarget(segments)) ? undefined : plainReply(403, "Forbidden");
}

/** A param that the posted URL does not have stands for itself. */
function segmentsFor(pattern: string, { route, segments }: Target): string[] {
  const known = new Map(Object.entries(paramsOf(route.pattern, segments)));
  return patternSegments(pattern).flatMap((name) => {
    const segment = parseUrlSegment(name);
    return segment.kind === "static" ? segment.text : (known.get(segment.param) ?? name);
  });
}

function passageTo(segments: string[], { origin, request: { headers } }: Visit): Passage {
  const pathname = withPreferredSlash(addBasePath(spellPath(segments), basePath), trailingSlash);
  const request = new Request(origin + pathname, { method: "POST", headers });
  return {
    visit: { request, headers, origin, pathname, search: "", routeSearch: "", effects: {} },
    address: { pathname, search: "", segments },
  };
}
