import { currentScope } from "./scope.ts";

/** The second argument of the proxy. */
export class NextFetchEvent {
  readonly sourcePage = "/proxy";
  readonly #invocation = currentScope()?.invocation;

  /** Keeps the Worker alive until `work` settles. */
  readonly waitUntil = (work: Promise<unknown>): void => this.#invocation?.waitUntil(work);

  passThroughOnException(): void {
    throw new Error("passThroughOnException() is not supported: a proxy that fails must not let the request through.");
  }
}
