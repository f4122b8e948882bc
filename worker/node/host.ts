import type { Invocation, Scope } from "../request/scope.ts";

/** What code for Node needs of the request. The HTML renderer's bundle has no scope of its own, so both share this. */
export interface Host {
  currentScope(): Scope | undefined;
  /** Whether this is the top level of a module, or work that began there. */
  isStartingUp(): boolean;
  /** Runs `cleanUp` when the response has ended, and all work that it waits for. */
  atEnd(invocation: Invocation, cleanUp: () => unknown): void;
}

const KEY = "selvage.host";

export function provideHost(host: Host): void {
  Reflect.set(globalThis, Symbol.for(KEY), host);
}

export function host(): Host {
  return Reflect.get(globalThis, Symbol.for(KEY));
}
