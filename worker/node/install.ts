import {
  hasInstrumentation,
  hasStartUpWork,
  hyperdrives,
  socketPackages,
  usesDrivers,
  usesRequestHooks,
} from "virtual:selvage/app";
import { currentScope, type Invocation } from "../request/scope.ts";
import { guardSockets } from "./connections/socket-guard.ts";
import { provideHost } from "./host.ts";
import { allowWaiting, atEnd, countWork } from "./lifetime.ts";
import { hasUnsettledStartUp, installStartUp, isStartingUp } from "./start-up.ts";
import { traceFetches } from "./telemetry/fetch-spans.ts";
import { installRequestHooks } from "./telemetry/request-hooks.ts";

export { endLifetime } from "./lifetime.ts";

/** Sets up what the build has seen the app need. Call it once, after `fetch` is patched. */
export function installNode(): void {
  if (hasStartUpWork) installStartUp();
  if (usesDrivers) provideHost({ currentScope, isStartingUp, atEnd });
  if (usesRequestHooks) installRequestHooks();
  if (hasInstrumentation) traceFetches();
  if (socketPackages) guardSockets(socketPackages);
}

/** Call it first in each request. */
export function admit(invocation: Invocation): void {
  // An ORM keeps the promise of its first connection, for which other requests then wait.
  if (usesDrivers || hasInstrumentation || (hasStartUpWork && hasUnsettledStartUp())) allowWaiting();
  if (usesDrivers) countWork(invocation);
  // The build has no bindings, and uses the variables as they are.
  if (hyperdrives && invocation.env.NEXT_PHASE === undefined) applyHyperdrives(invocation.env);
}

/** A binding tells its address only inside a request, which is still before any of the app's modules load. */
function applyHyperdrives(env: Record<string, unknown>): void {
  for (const [variable, binding] of Object.entries(hyperdrives ?? {})) {
    const address = (env[binding] as Hyperdrive | undefined)?.connectionString;
    if (address) process.env[variable] = address;
  }
}
