import { digestOf, isControlFlow } from "../protocol/signals.ts";

export interface ErrorSite {
  routeType: "render" | "route" | "action" | "proxy";
  /** The id of the route. */
  routePath: string;
  renderSource?: "react-server-components" | "react-server-components-payload" | "server-rendering";
}

/** Logs an error of the app, and returns the digest that the visitor sees in place of its message. */
export function reportError(error: unknown, _site: ErrorSite): string {
  const digest = digestOf(error) ?? crypto.randomUUID().slice(0, 8);
  if (!isControlFlow(error)) console.error(error, { digest });
  return digest;
}
