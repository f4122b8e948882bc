// Constants and small helpers that libraries import from the internals of Next.js.

export const PrefetchKind = { AUTO: "auto", FULL: "full" } as const;

export const RSC_HEADER = "rsc";
export const ACTION_HEADER = "next-action";
export const NEXT_URL = "next-url";
export const NEXT_ROUTER_PREFETCH_HEADER = "next-router-prefetch";
export const NEXT_RSC_UNION_QUERY = "_rsc";
export const RSC_CONTENT_TYPE_HEADER = "text/x-component";

export class ApiError extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

// Safari lacks both.
export const requestIdleCallback = (callback: IdleRequestCallback, options?: IdleRequestOptions): number =>
  globalThis.requestIdleCallback?.(callback, options) ??
  Number(setTimeout(() => callback({ didTimeout: false, timeRemaining: () => 0 }), 1));
export const cancelIdleCallback = (id: number): void => (globalThis.cancelIdleCallback ?? clearTimeout)(id);
