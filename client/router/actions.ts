import { createTemporaryReferenceSet, encodeReply } from "@vitejs/plugin-rsc/react/browser";
import { evaluateEnvelope } from "../../protocol/envelope.ts";
import { encodeHints } from "../../protocol/hints.ts";
import { ACTION_HEADER, ACTION_UNKNOWN_HEADER, HINTS_HEADER } from "../../protocol/http.ts";
import { isRecord } from "../../protocol/json.ts";
import type { RedirectHead } from "../../protocol/payload.ts";
import { ACTION_RESULT_ID } from "../../protocol/segments.ts";
import { signalError, UNKNOWN_ACTION_ERROR } from "../../protocol/signals.ts";
import { originOf } from "../planner/view.ts";
import { invalidate, navigate, refresh } from "./navigate.ts";
import { type Received, receive } from "./payload.ts";
import { visible } from "./state.ts";

let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs actions one at a time, in the order of their calls. It is async so that the caller gets a promise of its own: the
 * queue's counts as handled, and a failure that the caller ignores would go unreported.
 */
export async function callAction(id: string, args: unknown[]): Promise<unknown> {
  const send = () => post(id, args);
  return (queue = queue.then(send, send));
}

function followRedirect(
  { location, history = "push", refresh: isStale }: RedirectHead,
  page: Received | undefined,
  ticket: number,
): never {
  if (isStale) invalidate();
  const reply =
    page?.head === undefined || ticket !== visible.ticket ? undefined : { ...page, generation: visible.generation };
  navigate({ href: location, history, reply });
  // The caller's code must not go on as if the action had returned.
  throw Object.assign(signalError({ kind: "redirect", url: location, history, status: 307 }), { handled: true });
}

async function post(id: string, args: unknown[]): Promise<unknown> {
  const temporaryReferences = createTemporaryReferenceSet();
  const body = await encodeReply(args, { temporaryReferences });
  const { view, ticket, generation } = visible;
  const { href, source } = originOf(view);
  const headers = { [ACTION_HEADER]: id, [HINTS_HEADER]: encodeHints({ envelope: view.envelope, source }) };
  const response = await fetch(location.origin + href, { method: "POST", headers, body });
  if (response.headers.has(ACTION_UNKNOWN_HEADER)) {
    const message = `The server has no action "${id}". The page is probably from an earlier deployment: reload it.`;
    throw Object.assign(new Error(message), { name: UNKNOWN_ACTION_ERROR });
  }
  const isRefusal = !response.ok && response.headers.get("content-type")?.startsWith("text/plain");
  if (isRefusal) throw new Error((await response.text()) || `The action was refused with status ${response.status}.`);

  const received = await receive(response);
  const { head, content, redirect } = received;
  if (redirect) followRedirect(redirect, received, ticket);
  if (isRecord(head) && head.kind === "redirect") followRedirect(head as unknown as RedirectHead, undefined, ticket);
  // The server sends UI only to a client of its own deployment, and a result alone to any other.
  const hasUi =
    isRecord(head) && head.kind === "page" && evaluateEnvelope(head.envelope, view.envelope).verdict === "compatible";
  if (!isRecord(head) || (!hasUi && head.kind !== "result") || !(await content.decode({ temporaryReferences }))) {
    throw new Error("An unexpected response was received from the server.");
  }
  if (hasUi || head.refresh) {
    const isCurrent = hasUi && visible.view.href === view.href && visible.generation === generation;
    invalidate();
    refresh(isCurrent ? { ...received, generation: visible.generation } : undefined);
  }
  return content.model[ACTION_RESULT_ID];
}
