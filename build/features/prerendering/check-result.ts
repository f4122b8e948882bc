import {
  blockedAdvice,
  type Failure,
  type Job,
  type RenderResult,
  type Survey,
} from "../../../protocol/cache/prerender.ts";
import { joinPath } from "../../../protocol/path.ts";
import { NOT_FOUND_ID } from "../../../protocol/route-table.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";
import { isFailure, prerenderError } from "./failure.ts";

const BACKGROUND_SECONDS = 25;

/** Fails the build if a render failed, or turned out as its route's options forbid. */
export function checkResult(
  context: BuildContext,
  { options, paths }: Survey,
  job: Job,
  result: RenderResult,
): Exclude<RenderResult, Failure> {
  const { routeId, segments, isFallback } = job;
  const path = isFallback ? (context.routes.find(({ id }) => id === routeId)?.pattern ?? routeId) : joinPath(segments);
  if (isFailure(result)) throw prerenderError(context, routeId, path, result);
  const subject = `${context.fileOf(routeId)}: ${path}`;

  if ("volatileApi" in result && result.volatileApi) {
    context.warn(
      `${context.fileOf(routeId)}: ${result.volatileApi} is called while the shell is rendered, so all visitors get one value. Call \`await connection()\` first, or put it under "use cache".`,
    );
  }
  if ("seconds" in result && result.seconds > BACKGROUND_SECONDS) {
    context.warn(
      `${context.fileOf(routeId)}: a page took over ${BACKGROUND_SECONDS} s to render, and Cloudflare may end background work after 30 s. Its first regeneration is then lost, and later ones run in a Durable Object, which bills the time. Make it faster.`,
    );
  }
  const isWhole = result.kind === "static" || result.kind === "deferred";
  if (options.mustBeWhole && !isWhole && !(isFallback && paths.length > 0)) {
    throw new BuildError(
      `${subject} has parts that are rendered for each request, which ensureStatic = "navigation" forbids. Cache them, or remove the export.`,
    );
  }
  if (result.kind !== "dynamic") return result;
  if (options.dynamic === "error") {
    throw new BuildError(`${subject} uses ${result.reason}, which dynamic = "error" forbids. Remove one of them.`);
  }
  // Where open params may be the cause, the route goes without this shell.
  const isExcused =
    options.mayBlock ||
    routeId === NOT_FOUND_ID ||
    (isFallback && (paths.length > 0 || /params|use[A-Z]/.test(result.reason)));
  if (result.isBlocked && !isExcused) {
    throw new BuildError(`${subject} ${blockedAdvice(result.reason, "it has no shell")}`);
  }
  return result;
}
