import { AsyncLocalStorage } from "node:async_hooks";
import type { RouteTarget } from "../routes/targets.ts";
import type { CacheScope } from "./fill.ts";
import type { Visit } from "./visit.ts";

/** What the platform gave this call of the Worker. It says nothing about the visitor. */
export interface Invocation {
  env: Record<string, unknown>;
  waitUntil(work: Promise<unknown>): void;
  /** The platform's own `waitUntil`, once the one above also keeps the request's connections open. */
  uncountedWaitUntil?(work: Promise<unknown>): void;
  hasResponded?: boolean;
  /** Set by `after()`, which needs to learn when the response's body has ended. */
  watchResponse?(response: Response): Response;
  sent?: Promise<void>;
}

/** What the app's code was started as. That decides what it may do, for as long as it runs. */
export type Role = "proxy" | "render" | "action" | "handler" | "after";

/** Where a piece of the app's code runs. A cacheable render has neither `visit` nor `role`. */
export interface Scope {
  readonly invocation: Invocation;
  readonly role?: Role;
  readonly visit?: Visit;
  /** Absent until the request has been routed. */
  readonly target?: RouteTarget;
  readonly cache?: CacheScope;
}

// Next.js offers it as a global, and libraries look for it there.
Object.assign(globalThis, { AsyncLocalStorage });

const storage = new AsyncLocalStorage<Scope>();

export function runInScope<Result>(scope: Scope, work: () => Result): Result {
  return storage.run(scope, work);
}

export function currentScope(): Scope | undefined {
  return storage.getStore();
}
