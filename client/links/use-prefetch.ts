import { type Ref, type RefCallback, use, useCallback } from "react";
import { type PrefetchOptions, RouterContext } from "../tree/contexts.ts";
import { prefetchInView } from "./in-view.ts";

/** A ref that prefetches `href` while its element is in view, and also fills the app's own ref. */
export function usePrefetchRef<Target extends Element>(
  href: string,
  kind: PrefetchOptions["kind"] | false,
  own: Ref<Target> | undefined,
): RefCallback<Target> {
  const router = use(RouterContext);
  return useCallback(
    (element: Target | null) => {
      const assign = (value: Target | null): unknown =>
        typeof own === "function" ? own(value) : own && (own.current = value);
      const cleanUp = assign(element);
      const stop =
        kind && element instanceof Element ? prefetchInView(element, () => router.prefetch(href, { kind })) : undefined;
      return () => {
        stop?.();
        if (typeof cleanUp === "function") cleanUp();
        else assign(null);
      };
    },
    [router, href, kind, own],
  );
}
