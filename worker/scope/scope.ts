import { AsyncLocalStorage } from "node:async_hooks";
import type { CacheScope } from "../cache/scope.ts";
import type { Target } from "../routes.ts";
import type { Visit } from "./visit.ts";

/** What the platform gave this call of the Worker. It says nothing about the visitor. */
export interface Invocation {
  env: Record<string, unknown>;
  waitUntil(work: Promise<unknown>): void;
  hasResponded?: boolean;
  /** Set by `after()`, which needs to learn when the response's body has ended. */
  watchResponse?(response: Response): Response;
  sent?: Promise<void>;
}

/** All state of one request. A cacheable render runs in a scope that has no `visit`. */
export interface Scope {
  invocation: Invocation;
  visit?: Visit;
  /** Absent until the request has been routed. */
  target?: Target;
  cache?: CacheScope;
}

const storage = new AsyncLocalStorage<Scope>();

export function runInScope<Result>(scope: Scope, work: () => Result): Result {
  return storage.run(scope, work);
}

export function currentScope(): Scope | undefined {
  return storage.getStore();
}
