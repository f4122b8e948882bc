import {
  createTemporaryReferenceSet,
  decodeAction,
  decodeReply,
  loadServerAction,
} from "@vitejs/plugin-rsc/rsc/server.node";
import { serverActions } from "virtual:selvage/settings";
import { ACTION_HEADER, ACTION_UNKNOWN_HEADER } from "../../protocol/http.ts";
import { readBody } from "../http/read-body.ts";
import { plainReply } from "../http/replies.ts";
import type { Visit } from "../request/visit.ts";
import { isAllowedOrigin } from "./origin.ts";

const MAX_ARGUMENTS = 1000;

export interface ActionCall {
  id: string;
  run(): unknown;
  /** The post of a form that was submitted without JavaScript. */
  form?: FormData;
  temporaryReferences?: unknown;
}

export function unknownAction(): Response {
  const reply = plainReply(404, "This deployment has no such action. Reload the page.");
  reply.headers.set(ACTION_UNKNOWN_HEADER, "1");
  return reply;
}

const isNotFound = (error: unknown): boolean =>
  /server reference not found|invalid server reference/.test(String(error));

async function findAction(id: string): Promise<((...args: unknown[]) => unknown) | undefined> {
  if (!/^[^#]+#[^#]+$/.test(id)) return undefined;
  try {
    const action = await loadServerAction(id);
    return "$$id" in Object(action) ? (action as (...args: unknown[]) => unknown) : undefined;
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}

/** Checks a post before any of it is decoded. A response is its refusal; undefined says that it calls no action. */
export async function decodeCall({ request, origin }: Visit): Promise<ActionCall | Response | undefined> {
  const id = request.headers.get(ACTION_HEADER);
  const type = request.headers.get("content-type") ?? "";
  const isMultipart = type.startsWith("multipart/form-data");
  if (id === null && !isMultipart) return undefined;
  if (!isAllowedOrigin(request.headers.get("origin"), origin, serverActions.allowedOrigins)) {
    return plainReply(
      403,
      "This action was posted from another site. To allow one, list it in serverActions.allowedOrigins.",
    );
  }
  const action = id === null ? undefined : await findAction(id);
  if (id !== null && !action) return unknownAction();
  const bytes = await readBody(request, serverActions.bodySizeLimit);
  if (!bytes) {
    return plainReply(
      413,
      `Body exceeded ${serverActions.bodySizeLimit} bytes. To allow more, raise serverActions.bodySizeLimit.`,
    );
  }

  try {
    const body = new Response(bytes, { headers: { "content-type": type } });
    if (!action) {
      const form = await body.formData();
      const run = (await decodeAction(form)) as ActionCall["run"] | null;
      return run ? { id: String(Reflect.get(run, "$$id")), run, form } : undefined;
    }
    const temporaryReferences = createTemporaryReferenceSet();
    const args = await decodeReply(await (isMultipart ? body.formData() : body.text()), { temporaryReferences });
    if (Array.isArray(args) && args.length > MAX_ARGUMENTS)
      return plainReply(
        400,
        `This action got ${args.length} arguments, and the limit is ${MAX_ARGUMENTS}. Pass them as one array.`,
      );
    if (Array.isArray(args)) return { id: id!, run: () => action(...args), temporaryReferences };
  } catch (error) {
    if (isNotFound(error)) return unknownAction();
  }
  return plainReply(400, "The body of this action is malformed.");
}
