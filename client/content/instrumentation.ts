import { clientHooks } from "virtual:selvage/client-start";

export function announceTransition(url: string, type: "push" | "replace" | "traverse"): void {
  if (!clientHooks) return;
  for (const hooks of clientHooks) {
    try {
      hooks.onRouterTransitionStart?.(url, type);
    } catch (error) {
      // A broken hook must not stop the navigation.
      reportError(error);
    }
  }
}
