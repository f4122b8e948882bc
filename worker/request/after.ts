import { AsyncLocalStorage } from "node:async_hooks";
import { currentScope, type Invocation, runInScope, type Scope } from "./scope.ts";

/** Runs `task` once the response has been sent, whether or not it succeeded. */
export function after(task: Promise<unknown> | (() => unknown)): void {
  const scope = currentScope();
  if (!scope)
    throw new Error("after() was called outside a request. Call it while a page, action, handler or proxy runs.");
  const { invocation } = scope;
  const report = (error: unknown) => console.error("A task given to after() failed.", error);
  if (typeof task !== "function") {
    if (typeof task?.then !== "function") throw new TypeError("after() takes a function or a promise.");
    return invocation.waitUntil(Promise.resolve(task).catch(report));
  }
  // The snapshot keeps what `React.cache` has computed in this request.
  const resume = AsyncLocalStorage.snapshot();
  const sent = responseEnd(invocation);
  const later = scopeAfter(scope);
  invocation.waitUntil(sent.then(() => resume(() => runInScope(later, task))).catch(report));
}

export function responseEnd(invocation: Invocation): Promise<void> {
  return (invocation.sent ??= invocation.hasResponded ? scheduler.wait(0) : waitForResponse(invocation));
}

function waitForResponse(invocation: Invocation): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  invocation.watchResponse = (response) => {
    if (!response.body) {
      resolve(scheduler.wait(0));
      return response;
    }
    const { readable, writable } = new TransformStream();
    response.body.pipeTo(writable).then(resolve, () => resolve());
    return new Response(readable, response);
  };
  return promise;
}

/** A page must say before it ends whether it depends on the request, so its tasks cannot read the request. */
function scopeAfter({ invocation, role, target, visit }: Scope): Scope {
  return { invocation, role: "after", target, visit: role === "render" ? undefined : visit };
}
