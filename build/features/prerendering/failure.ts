import { existsSync, readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { EVAL_REFUSAL, type Failure } from "../../../protocol/cache/prerender.ts";
import type { BuildContext } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";

const FRAME = /^\s+at /;
const PLACE = /((?:ssr\/)?(?:chunks\/)?[\w.-]+\.js):(\d+):(\d+)\)?$/;

/** By what workerd says. */
const REMEDIES = {
  [EVAL_REFUSAL]:
    "A Worker may not use `eval` or `new Function`. Only a static page without `revalidate` may, while it renders. Compile the code before the build, or use a package that does not generate any.",
  "within global scope": "Move this call from the top level of its module into a function.",
};

export const isFailure = (answer: unknown): answer is Failure => typeof (answer as Failure).failure === "string";

/** Keeps the message, and of the stack those frames that lie in the app's own files. */
export function prerenderError(
  context: BuildContext,
  routeId: string,
  subject: string,
  { failure }: Failure,
): BuildError {
  const lines = failure.split("\n").flatMap((line) => (FRAME.test(line) ? appFrame(context, line) : [line]));
  for (const [refusal, remedy] of Object.entries(REMEDIES)) if (failure.includes(refusal)) lines.push(remedy);
  return new BuildError(`${context.fileOf(routeId)}: ${subject} could not be prerendered.\n${lines.join("\n")}`);
}

function appFrame({ workerDir, project }: BuildContext, frame: string): string[] {
  const [, file, line, column] = PLACE.exec(frame) ?? [];
  const path = join(workerDir, `${file}.map`);
  if (!file || !existsSync(path)) return [];
  const origin = new SourceMap(JSON.parse(readFileSync(path, "utf8"))).findOrigin(Number(line), Number(column));
  if (!("fileName" in origin)) return [];
  const source = relative(project.root, resolve(dirname(path), origin.fileName));
  return /^\.\.|node_modules/.test(source) ? [] : [`    at ${source}:${origin.lineNumber}:${origin.columnNumber}`];
}
