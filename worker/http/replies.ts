import { NEVER_STORE } from "../../protocol/http.ts";

export function plainReply(status: number, text: string, headers?: Record<string, string>): Response {
  return new Response(text, {
    status,
    headers: { "content-type": "text/plain; charset=utf-8", "cache-control": NEVER_STORE, ...headers },
  });
}

export const notAllowed = (allow: string): Response => plainReply(405, "Method Not Allowed", { allow });

export function redirectReply(status: number, location: string): Response {
  return new Response(null, { status, headers: { location: location.replace(/[^!-~]+/g, encodeURIComponent) } });
}

/** Where a response redirects to, if it does. */
export function redirectTarget({ status, headers }: Response): string | null {
  return status >= 300 && status < 400 ? headers.get("location") : null;
}

/** The shortest spelling of `url` that means the same on `origin`. */
export function relativeTo(origin: string, url: URL): string {
  return url.origin === origin && !url.pathname.startsWith("//") ? url.pathname + url.search + url.hash : url.href;
}

/** Whether the visitor says that they have this version already. */
export function holdsEtag(request: Request, etag: string | null): boolean {
  const held = request.headers.get("if-none-match")?.split(",") ?? [];
  return held.map((tag) => tag.trim().replace(/^W\//, "")).some((tag) => tag === "*" || tag === etag);
}

/** Appends a header, to a copy if the response came from `fetch`, whose headers cannot be changed. */
export function withHeader(response: Response, name: string, value: string): Response {
  try {
    response.headers.append(name, value);
    return response;
  } catch {
    return response.status === 101 ? response : withHeader(new Response(response.body, response), name, value);
  }
}
export const failureReply = (digest: string): Response => plainReply(500, `Internal Server Error (digest ${digest})`);
