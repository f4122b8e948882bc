import {
  type AccessSignal,
  CLIENT_RENDER_DIGEST,
  digestOf,
  DYNAMIC_USAGE_DIGEST,
  type RedirectSignal,
  signalError,
  signalOf,
} from "../../protocol/signals.ts";

// What libraries import from the internals of Next.js to tell its control flow from real errors.

const redirectOf = (error: unknown): RedirectSignal | undefined =>
  isRedirectError(error) ? (signalOf(error) as RedirectSignal) : undefined;

export { forbidden, notFound, RedirectType, unauthorized } from "../../protocol/navigation-api.ts";
export { rethrowControlFlow as unstable_rethrow } from "../../protocol/signals.ts";
export const REDIRECT_ERROR_CODE = "NEXT_REDIRECT";
export const RedirectStatusCode = { SeeOther: 303, TemporaryRedirect: 307, PermanentRedirect: 308 } as const;

export const isRedirectError = (error: unknown): boolean => signalOf(error)?.kind === "redirect";
export const isHTTPAccessFallbackError = (error: unknown): boolean => signalOf(error)?.kind === "access";
export const isNotFoundError = (error: unknown): boolean => signalOf(error)?.status === 404;
export const isNextRouterError = (error: unknown): boolean => signalOf(error) !== undefined;
export const isDynamicServerError = (error: unknown): boolean => digestOf(error) === DYNAMIC_USAGE_DIGEST;
export const isBailoutToCSRError = (error: unknown): boolean => digestOf(error) === CLIENT_RENDER_DIGEST;

export const getAccessFallbackHTTPStatus = (error: unknown): number | undefined =>
  (signalOf(error) as AccessSignal | undefined)?.status;
export const getURLFromRedirectError = (error: unknown): string | null => redirectOf(error)?.url ?? null;
export const getRedirectTypeFromError = (error: unknown): string | undefined => redirectOf(error)?.history;
export const getRedirectStatusCodeFromError = (error: unknown): number | undefined => redirectOf(error)?.status;

export function getRedirectError(url: string, history: RedirectSignal["history"], status = 307): Error {
  return signalError({ kind: "redirect", url, history, status });
}
