import { AsyncResource } from "node:async_hooks";
import { host } from "../host.ts";

const KEPT_PROBES = 64;
let probes: (() => void)[] = [];

function succeeds(work: () => unknown): boolean {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

/** Stands for whoever would own a socket that is opened now. Undefined where none can be opened. */
export function currentOwner(): object | undefined {
  const invocation = host().currentScope()?.invocation;
  if (invocation || !succeeds(() => clearTimeout(setTimeout(() => {})))) return invocation;
  // A cron trigger, a queue or a Durable Object has no scope of ours. But a bound function runs only where it was bound.
  const probe = probes.find((it) => succeeds(it)) ?? new AsyncResource("probe").bind(() => {});
  probes = [probe, ...probes.filter((it) => it !== probe)].slice(0, KEPT_PROBES);
  return probe;
}
