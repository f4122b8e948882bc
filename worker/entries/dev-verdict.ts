import { cacheComponents } from "virtual:selvage/settings";
import { blockedAdvice } from "../../protocol/cache/prerender.ts";
import type { Verdict } from "../../protocol/dev/messages.ts";
import { splitPath } from "../../protocol/path.ts";
import { pageRenderer } from "../app-router/serve-page.ts";
import { newFill } from "../request/fill.ts";
import { lastRenders } from "../request/last-renders.ts";
import { type Invocation, runInScope } from "../request/scope.ts";
import { renderRoute } from "../route-cache/render-route.ts";
import { findTarget, type Target } from "../routes/targets.ts";
import { filesOf, optionsOf } from "../survey/segment-options.ts";
import { ruledOutBy } from "../survey/survey-route.ts";

const STATIC: Verdict = { kind: "static", reason: "It reads nothing of the request." };
const PARTIAL: Verdict = {
  kind: "partial",
  reason: "Its shell is stored, and its holes are rendered for each request.",
};

/** What a build would make of the page at this path. Undefined if that cannot be told. */
export async function judgePage(question: URLSearchParams, invocation: Invocation): Promise<Verdict | undefined> {
  const target = findTarget(splitPath(question.get("path") ?? "") ?? []);
  if (target?.route.kind !== "page") return undefined;
  // The page itself shows whatever it throws.
  return runInScope({ invocation }, () => judge(target, invocation, question.get("readsQuery") === "true")).catch(
    () => undefined,
  );
}

async function judge(target: Target, invocation: Invocation, clientReadsQuery: boolean): Promise<Verdict> {
  const files = await filesOf(target.route);
  const options = optionsOf(files);
  const { api, problem } = lastRenders.get(target.route.id) ?? {};
  if (!cacheComponents) {
    // A second render would repeat the page's effects, so the one that was just shown is asked where that is enough.
    const insists = options.dynamic === "force-static" || options.dynamic === "error";
    const isOpen = target.route.pattern.includes("/[") && !files.some(({ exports }) => exports.generateStaticParams);
    const cause =
      ruledOutBy(options) ?? (insists ? undefined : (api ?? (isOpen && "params, without generateStaticParams")));
    if (cause) return { kind: "dynamic", reason: `It uses ${cause}.`, problem };
    if (!clientReadsQuery) return { ...STATIC, problem };
  }

  const fill = newFill("route");
  const { meta } = await renderRoute(invocation, target, options, pageRenderer, fill);
  const mayBlock = files.some(({ exports }) => exports.instant === false);
  const blocker = fill.isBlocked && !options.mayBlock ? fill.dynamicReason : !mayBlock && fill.blocksNavigation;
  const effect = fill.isBlocked ? "it has no shell" : "a navigation to it is not instant";
  const found = { problem: blocker ? `${files.at(-1)!.path}: the page ${blockedAdvice(blocker, effect)}` : problem };
  if (meta.kind === "dynamic") return { ...found, kind: "dynamic", reason: `It uses ${meta.reason}.` };
  return { ...found, ...(meta.kind === "shell" ? PARTIAL : STATIC) };
}
