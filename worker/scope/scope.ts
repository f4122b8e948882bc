import { AsyncLocalStorage } from "node:async_hooks";
import type { CacheScope } from "../cache/scope.ts";
import type { Visit } from "./visit.ts";

/** What the platform gave this call of the Worker. It says nothing about the visitor. */
export interface Invocation {
  env: Record<string, unknown>;
  waitUntil(work: Promise<unknown>): void;
}

/** All state of one request. A cacheable render runs in a scope that has no `visit`. */
export interface Scope {
  invocation: Invocation;
  visit?: Visit;
  cache?: CacheScope;
}

const storage = new AsyncLocalStorage<Scope>();

export function runInScope<Result>(scope: Scope, work: () => Result): Result {
  return storage.run(scope, work);
}

export function currentScope(): Scope | undefined {
  return storage.getStore();
}
