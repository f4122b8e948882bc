import type { InstrumentedRequest, RequestErrorContext } from "../../types/server.d.ts";
import type { Invocation } from "./scope.ts";

/** The exports of the app's `instrumentation` file, or of one that the config injects. */
export interface InstrumentationModule {
  register?(): unknown;
  onRequestError?(error: unknown, request: InstrumentedRequest, context: RequestErrorContext): unknown;
}

let isRegistered = false;
let registering: Promise<void> | undefined;
const attempts = /* @__PURE__ */ new WeakMap<Invocation, Promise<void>>();

/** Runs each `register` once in this isolate. If it fails, the next request tries again. */
export function register(
  load: () => Promise<InstrumentationModule[]>,
  invocation: Invocation,
): Promise<void> | undefined {
  if (isRegistered) return undefined;
  if (!registering && attempts.has(invocation)) return attempts.get(invocation);
  if (!registering) {
    registering = load()
      .then(async (modules) => {
        for (const module of modules) await module.register?.();
        isRegistered = true;
      })
      .finally(() => (registering = undefined));
    // Other requests wait for it too, and would hang if this one's visitor left and took it along.
    invocation.waitUntil(registering.catch(() => {}));
  }
  attempts.set(invocation, registering);
  return registering;
}
