import { createCipheriv, createDecipheriv, randomBytes } from "node:crypto";
import { previewKey } from "virtual:selvage/app";
import { readCookie } from "../../../protocol/rules/match.ts";
import type { Caller } from "../order.ts";

const NAME = "__next_preview_data";
const MAX_LENGTH = 2048;
const [IV_END, TAG_END] = [12, 28];

export interface PreviewOptions {
  maxAge?: number;
  path?: string;
}

/** The two cookies have the same attributes. */
function cookieLines(
  { draftCookie }: Caller,
  data: string | undefined,
  { maxAge, path = "/" }: PreviewOptions,
): string[] {
  const line =
    draftCookie.replace("Path=/", () => `Path=${path}`) + (maxAge === undefined ? "" : `; Max-Age=${maxAge}`);
  return data === undefined ? [line] : [line, line.replace(/^[^;]*/, `${NAME}=${data}`)];
}

export function startPreview(caller: Caller, data: unknown, options: PreviewOptions = {}): string[] {
  if (data === undefined) return cookieLines(caller, undefined, options);
  const iv = randomBytes(IV_END);
  const cipher = createCipheriv("aes-256-gcm", Buffer.from(previewKey, "base64"), iv);
  const sealed = Buffer.concat([cipher.update(JSON.stringify(data), "utf8"), cipher.final()]);
  const text = Buffer.concat([iv, cipher.getAuthTag(), sealed]).toString("base64url");
  if (text.length > MAX_LENGTH)
    throw new Error("Preview data must fit in a cookie of 2 kB. Store an id, and look the rest up.");
  return cookieLines(caller, text, options);
}

export function endPreview(caller: Caller, { path }: PreviewOptions = {}): string[] {
  return cookieLines(caller, "", { path, maxAge: 0 }).map((line) => line.replace(/=[^;]*/, "="));
}

/** What data functions and API routes are told about draft mode. */
export function previewOf(caller: Caller | undefined): { draftMode?: true; preview?: true; previewData?: unknown } {
  if (!caller?.isDraft) return {};
  return { draftMode: true, preview: true, previewData: open(readCookie(caller.headers.get("cookie"), NAME) ?? "") };
}

function open(text: string): unknown {
  const bytes = Buffer.from(text, "base64url");
  try {
    const decipher = createDecipheriv("aes-256-gcm", Buffer.from(previewKey, "base64"), bytes.subarray(0, IV_END), {
      authTagLength: TAG_END - IV_END,
    });
    decipher.setAuthTag(bytes.subarray(IV_END, TAG_END));
    return JSON.parse(Buffer.concat([decipher.update(bytes.subarray(TAG_END)), decipher.final()]).toString());
  } catch {
    // Draft mode without data, or data that this build did not seal.
    return {};
  }
}
