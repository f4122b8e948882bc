import type { Decision, PlanEvent } from "../planner/events.ts";
import { plan } from "../planner/plan.ts";
import type { Payload } from "./payload.ts";
import { visible } from "./state.ts";

function isLogging(): boolean {
  try {
    return localStorage.getItem("selvage:debug") !== null;
  } catch {
    return false;
  }
}

/** Asks the planner, and logs its answer if the switch is on. */
export function decide(event: PlanEvent<Payload>): Decision<Payload> {
  const decision = plan(visible, event);
  if (isLogging()) console.info(`selvage: ${decision.kind} (${decision.reason}) ${event.ask.href}`);
  return decision;
}
