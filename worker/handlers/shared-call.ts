import { pathnameOf } from "../request/cacheable.ts";
import type { Fill } from "../request/fill.ts";
import { blankVisit } from "../request/visit.ts";
import type { Output } from "../route-cache/render-route.ts";
import type { HandlerRoute, Target } from "../routes/targets.ts";
import { storeResponse } from "../store/stored-response.ts";
import { runHandler } from "./run-handler.ts";

/** Such an answer must not replace a good one. */
export class ErrorStatus extends Error {
  readonly status: number;

  constructor(status: number) {
    super(`The handler answered with status ${status}.`);
    this.status = status;
  }
}

export function callHandler(target: Target): Promise<Response> {
  return runHandler(target as Target<HandlerRoute>, blankVisit(pathnameOf(target)));
}

export async function storeHandlerResponse(response: Response, fill: Fill): Promise<Output> {
  if (response.headers.has("set-cookie")) fill.dynamicReason ??= "Set-Cookie";
  const stored = await storeResponse(response);
  if (response.status >= 500) throw new ErrorStatus(response.status);
  return stored;
}
