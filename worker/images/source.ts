import { optimizerSettings as settings } from "virtual:selvage/app";
import { basePath } from "virtual:selvage/settings";
import { refuseRemote } from "../../protocol/content/images.ts";
import { redirectTarget } from "../http/replies.ts";
import { systemClock, within } from "../platform/clock.ts";
import type { Dispatch } from "../request/visit.ts";
import { Budget } from "./budget.ts";

/** A fault of the request, or of the image that it names. Its message is safe to show. */
export class Refusal extends Error {
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

const TIMEOUT_MS = 7000;
/** As much as it takes to tell what an image is. */
const START_BYTES = 2048;

const budget = new Budget();

/** The optimizer's own requests, which must not lead back to it by any rewrite. */
export const sourceRequests = new WeakSet<Request>();

export const isHashedFile = (url: URL): boolean => url.pathname.startsWith(`${basePath}/_next/static/`);

/** It carries nothing of the visitor's, so the proxy treats it as a stranger's, and the result suits everyone. */
export function fetchLocal(url: URL, assets: Fetcher, dispatch: Dispatch, method = "GET"): Promise<Response> {
  if (isHashedFile(url)) return assets.fetch(url, { method });
  const request = new Request(url, { method });
  sourceRequests.add(request);
  return dispatch(request);
}

export async function fetchRemote(url: URL): Promise<Response> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), TIMEOUT_MS);
  // The body has its own time, which must not count the wait for memory.
  return follow(url, late.signal).finally(() => clearTimeout(timer));
}

async function follow(url: URL, signal: AbortSignal): Promise<Response> {
  for (let redirects = 0; redirects <= settings.maximumRedirects; redirects++) {
    const response = await fetch(url, { redirect: "manual", signal }).catch(() => {
      throw new Refusal("The image's server did not answer.", signal.aborted ? 504 : 502);
    });
    const location = redirectTarget(response);
    if (location === null) return response;
    await response.body?.cancel();
    const next = URL.parse(location, url.href);
    if (!next || refuseRemote(next, settings)) throw new Refusal('"url" redirects to a source that is not allowed.');
    url = next;
  }
  throw new Refusal('"url" redirects too often.', 508);
}

/** An image as it arrived. Its chunks are never joined, which would take the memory twice. */
export interface Source {
  start: Uint8Array;
  chunks: Uint8Array[];
  /** Call it when the chunks are no longer needed. */
  release(): void;
}

export async function readSource(response: Response): Promise<Source> {
  const reader = response.body?.getReader();
  const { grow, release } = budget.hold(systemClock);
  const chunks: Uint8Array[] = [];
  try {
    if (!response.ok) throw new Refusal(`"url" answered with the status ${response.status}, not with an image.`);
    for (let [size, timeLeft] = [0, TIMEOUT_MS]; reader;) {
      const askedAt = Date.now();
      const { value } = await within(systemClock, timeLeft, reader.read()).catch(() => {
        throw new Refusal("The image's server did not send all of it in time.", 504);
      });
      if (!value) break;
      timeLeft -= Date.now() - askedAt;
      size += value.length;
      if (size > settings.maximumResponseBody)
        throw new Refusal("The image is larger than images.maximumResponseBody.", 413);
      if (!(await grow(value.length))) throw new Refusal("Too many large images are being resized. Try again.", 503);
      chunks.push(value);
    }
  } catch (error) {
    release();
    await reader?.cancel().catch(() => {});
    throw error;
  }
  return { start: Buffer.concat(chunks, START_BYTES), chunks, release };
}

/** `onEnd` is called when the last chunk has been taken, or nobody wants more. */
export function streamOf(chunks: Uint8Array[], onEnd?: () => void): ReadableStream<Uint8Array> {
  const rest = chunks.values();
  return new ReadableStream({
    pull(controller) {
      const { value } = rest.next();
      if (value) return controller.enqueue(value);
      controller.close();
      onEnd?.();
    },
    cancel: onEnd,
  });
}
