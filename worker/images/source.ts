import { optimizerSettings as settings } from "virtual:selvage/app";
import { basePath } from "virtual:selvage/settings";
import { refuseRemote } from "../../protocol/content/images.ts";
import { redirectTarget } from "../http/replies.ts";
import type { Dispatch } from "../request/visit.ts";

/** A fault of the request, or of the image that it names. Its message is safe to show. */
export class Refusal extends Error {
  readonly status: number;

  constructor(message: string, status = 400) {
    super(message);
    this.status = status;
  }
}

const TIMEOUT_MS = 7000;

/** The optimizer's own requests, which must not lead back to it by any rewrite. */
export const sourceRequests = new WeakSet<Request>();

export const isHashedFile = (url: URL): boolean => url.pathname.startsWith(`${basePath}/_next/static/`);

/** It carries nothing of the visitor's, so the proxy treats it as a stranger's, and the result suits everyone. */
export function fetchLocal(url: URL, assets: Fetcher, dispatch: Dispatch): Promise<Response> {
  if (isHashedFile(url)) return assets.fetch(url);
  const request = new Request(url);
  sourceRequests.add(request);
  return dispatch(request);
}

export async function fetchRemote(url: URL): Promise<Response> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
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

export async function readSource(response: Response): Promise<Uint8Array> {
  if (!response.ok) {
    await response.body?.cancel();
    throw new Refusal(`"url" answered with the status ${response.status}, not with an image.`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > settings.maximumResponseBody)
      throw new Refusal("The image is larger than images.maximumResponseBody.", 413);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
