// Stands in for the bundler's own encryption of the values that an inline action closes over. Each build has its own
// key, and here a value names its key, so that a later build can fetch it and run the form of a tab that is still open.
import { createFromReadableStream } from "@vitejs/plugin-rsc/rsc/client";
import { closureKey } from "virtual:selvage/app";
import { hashText } from "../../protocol/cache/hash.ts";
import { digestOf } from "../../protocol/signals.ts";
import { searchLegacies } from "../archive/legacies.ts";
import { renderFlight } from "../render/flight.ts";
import { currentScope, type Scope } from "../request/scope.ts";

const IV_SIZE = 12;

/** Far too short to say anything about the key. */
const nameOf = (key: string) => hashText(key).toString(36);

async function cipher(use: "encrypt" | "decrypt", key: string, iv: Uint8Array, actionId: string, data: Uint8Array) {
  const secret = await crypto.subtle.importKey("raw", Buffer.from(key, "base64"), "AES-GCM", false, [use]);
  const additionalData = new TextEncoder().encode(actionId);
  return new Uint8Array(await crypto.subtle[use]({ name: "AES-GCM", iv, additionalData }, secret, data));
}

export async function encryptActionBoundArgs(values: unknown, actionId: string): Promise<string> {
  const errors: unknown[] = [];
  const onError = (error: unknown) => (errors.push(error), digestOf(error));
  const flight = await renderFlight(values, { onError }).recording.complete();
  if (errors.length > 0) throw errors[0];
  const iv = crypto.getRandomValues(new Uint8Array(IV_SIZE));
  const sealed = await cipher("encrypt", closureKey, iv, actionId, flight);
  return `${nameOf(closureKey)}.${Buffer.concat([iv, sealed]).toString("base64")}`;
}

/** It runs before the action's own code, so when it throws, nothing of the action has happened. */
export async function decryptActionBoundArgs(sealed: Promise<unknown>, actionId: string): Promise<unknown> {
  const [name, text = ""] = String(await sealed).split(".");
  const bytes = Buffer.from(text, "base64");
  const key = name === nameOf(closureKey) ? closureKey : await earlierKey(name);
  const flight =
    key &&
    (await cipher("decrypt", key, bytes.subarray(0, IV_SIZE), actionId, bytes.subarray(IV_SIZE)).catch(() => {}));
  if (!flight) throw Object.assign(new Error("The values of this action cannot be opened."), { isUnknownAction: true });
  return createFromReadableStream(new Response(flight).body as ReadableStream);
}

function earlierKey(name: string | undefined): Promise<string | undefined> {
  const { invocation } = currentScope() as Scope;
  return searchLegacies(invocation, async (all) => all.map((it) => it.closureKey).find((key) => nameOf(key) === name));
}
