import { clientHooks } from "virtual:selvage/client-start";

export function announceTransition(url: string, type: "push" | "replace" | "traverse"): void {
  if (!clientHooks) return;
  try {
    clientHooks.onRouterTransitionStart?.(url, type);
  } catch (error) {
    // A broken hook must not stop the navigation.
    reportError(error);
  }
}
