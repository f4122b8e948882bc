import { existsSync, readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { normalizePath } from "vite";
import type { Failure } from "../../../protocol/cache/prerender.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { APP_SOURCE, OWN_SOURCE } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { handlerNamedIn, placeOfText } from "../../messages/place.ts";
import { owningPackage } from "../../project/dependencies/packages.ts";

const MAX_PACKAGE_FRAMES = 3;
const FRAME = /^\s+at /;
const PLACE = /((?:ssr\/)?(?:chunks\/)?[\w.-]+\.js):(\d+):(\d+)\)?$/;

/** By what workerd or React says. */
const REMEDIES = {
  "Event handlers cannot be passed": 'Move the element with the handler into a file that starts with "use client".',
  "Code generation from strings disallowed":
    "Only code that names `Function` or `eval` where it calls them may generate code. Call them by name, or compile the code before the build.",
  "within global scope":
    "Move this call from the top level of its module into a function, or set compatibility_date to 2026-11-17 or later.",
};

export const isFailure = (answer: unknown): answer is Failure => typeof (answer as Failure).failure === "string";

/** Gathers the first fault of each route, so that one build names them all. */
export class Failures {
  readonly #byRoute = new Map<string, string>();

  has(routeId: string): boolean {
    return this.#byRoute.has(routeId);
  }

  add(routeId: string, { message }: BuildError): void {
    if (!this.has(routeId)) this.#byRoute.set(routeId, message);
  }

  attempt<Result>(routeId: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      return void this.add(routeId, error);
    }
  }

  report(): void {
    const messages = [...this.#byRoute.values()].sort();
    if (messages.length > 1) messages.unshift(`${messages.length} routes could not be prerendered.`);
    if (messages.length > 0) throw new BuildError(messages.join("\n\n"));
  }
}

/** Keeps the message. Of the stack, it keeps the frames in the app's own files, and then a few in packages. */
export function withSourceFrames(context: BuildContext, text: string): string {
  const lines = text.split("\n");
  const frames = lines.flatMap((line) => (FRAME.test(line) ? sourceFrame(context, line) : []));
  const isInPackage = (frame: string) => frame.includes("node_modules/");
  return [
    ...lines.filter((line) => !FRAME.test(line)),
    ...frames.filter((frame) => !isInPackage(frame)),
    ...frames.filter(isInPackage).slice(0, MAX_PACKAGE_FRAMES),
  ].join("\n");
}

/** A line for the end of a message, with the first place in a route's own files that has this text. */
export function placeInRoute(
  { project: { root }, imports, fileOf }: BuildContext,
  routeId: string,
  text: RegExp,
): string {
  const files = [...imports.partsOf(normalizePath(join(root, fileOf(routeId))))];
  const own = files.filter((file) => APP_SOURCE.include.test(file) && !APP_SOURCE.exclude.some((it) => it.test(file)));
  return own.map((file) => placeOfText(root, file, text)).find(Boolean) ?? "";
}

export function prerenderError(
  context: BuildContext,
  routeId: string,
  subject: string,
  { failure }: Failure,
): BuildError {
  const remedies = Object.entries(REMEDIES).flatMap(([refusal, remedy]) => (failure.includes(refusal) ? remedy : []));
  const lines = [
    `${context.fileOf(routeId)}: ${subject} could not be prerendered.`,
    withSourceFrames(context, failure),
    ...remedies,
  ];
  const handler = handlerNamedIn(failure);
  return new BuildError(lines.join("\n") + (handler ? placeInRoute(context, routeId, handler) : ""));
}

function sourceFrame({ workerDir, project }: BuildContext, frame: string): string[] {
  const [, file, line, column] = PLACE.exec(frame) ?? [];
  const path = join(workerDir, `${file}.map`);
  if (!file || !existsSync(path)) return [];
  const origin = new SourceMap(JSON.parse(readFileSync(path, "utf8"))).findOrigin(Number(line), Number(column));
  if (!("fileName" in origin)) return [];
  const source = normalizePath(resolve(dirname(path), origin.fileName));
  const isOurs =
    OWN_SOURCE.test(source) || /^(react|@vitejs\/)(-dom|-server-dom|plugin|$)/.test(owningPackage(source)?.name ?? "");
  return isOurs ? [] : [`    at ${relative(project.root, source)}:${origin.lineNumber}:${origin.columnNumber}`];
}
