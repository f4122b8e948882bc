/**
 * `redirect()`, `notFound()` and their kin throw errors. Only an error's digest crosses from server to browser, so the
 * digest holds the whole signal. It is spelled as in Next.js, because libraries look for that spelling.
 */
export type Signal = RedirectSignal | AccessSignal;

export interface RedirectSignal {
  kind: "redirect";
  url: string;
  history: "push" | "replace";
  status: number;
}

export type AccessStatus = 401 | 403 | 404;

export interface AccessSignal {
  kind: "access";
  status: AccessStatus;
}

const REDIRECT = /^NEXT_REDIRECT;(push|replace);(.*);(\d{3});$/s;
const ACCESS = /^NEXT_HTTP_ERROR_FALLBACK;(401|403|404)$/;

/** The digest of a render that was left to the browser on purpose. */
export const CLIENT_RENDER_DIGEST = "BAILOUT_TO_CLIENT_SIDE_RENDERING";
/** The digest of an error that ends a cacheable render because it asked for the request. */
export const DYNAMIC_USAGE_DIGEST = "DYNAMIC_SERVER_USAGE";

/** The name of the error with which an action rejects if the server does not have it. */
export const UNKNOWN_ACTION_ERROR = "UnrecognizedActionError";

export function errorWithDigest(message: string, digest: string): Error & { digest: string } {
  return Object.assign(new Error(message), { digest });
}

export function digestOf(error: unknown): string | undefined {
  const digest = (error as { digest?: unknown } | null | undefined)?.digest;
  return typeof digest === "string" ? digest : undefined;
}

export function signalError(signal: Signal): Error {
  if (signal.kind === "redirect") {
    return errorWithDigest("NEXT_REDIRECT", `NEXT_REDIRECT;${signal.history};${signal.url};${signal.status};`);
  }
  const digest = `NEXT_HTTP_ERROR_FALLBACK;${signal.status}`;
  return errorWithDigest(digest, digest);
}

export function signalOf(error: unknown): Signal | undefined {
  const digest = digestOf(error) ?? "";
  const [, history, url = "", status] = REDIRECT.exec(digest) ?? [];
  if (history) return { kind: "redirect", url, history: history as "push" | "replace", status: Number(status) };
  const access = ACCESS.exec(digest);
  return access ? { kind: "access", status: Number(access[1]) as AccessStatus } : undefined;
}

/** Whether an error steers the framework, and so is no failure to log or to catch. */
export function isControlFlow(error: unknown): boolean {
  const digest = digestOf(error);
  return digest === CLIENT_RENDER_DIGEST || digest === DYNAMIC_USAGE_DIGEST || signalOf(error) !== undefined;
}

/** Throws a control-flow error again, also one that is the cause of `error`. */
export function rethrowControlFlow(error: unknown): void {
  const seen = new Set<unknown>();
  for (let link = error; link && !seen.has(link); link = (link as Error).cause) {
    if (isControlFlow(link)) throw link;
    seen.add(link);
  }
}
