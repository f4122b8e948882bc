import { deploymentVersion } from "virtual:selvage/app";
import { hashText } from "../../protocol/cache/hash.ts";
import { OWNER_HEADER, OWNER_PATH, type OwnerAnswers } from "../../protocol/cache/owner.ts";
import { NEVER_STORE } from "../../protocol/http.ts";
import { isRecord, isStringArray, parseJson } from "../../protocol/json.ts";
import { commit } from "../data-cache/invalidation/commit.ts";
import { appTag, pathTag } from "../data-cache/tags.ts";
import { readBody } from "../http/read-body.ts";
import { ledgerOf } from "../ledger/bindings.ts";
import { regionsOf } from "../ledger/names.ts";
import { archiveTime } from "../platform/settings.ts";
import type { Invocation } from "../request/scope.ts";
import type { Visit } from "../request/visit.ts";
import { linkOf, shelf } from "../store/isolate.ts";
import { inspect } from "./inspect.ts";

const MAX_BODY = 256 * 1024;
const MAX_PURGES = 1000;

/** Undefined unless the request carries the secret, so that anyone else sees what they would if there were none. */
export async function serveOwner({ request, pathname }: Visit, invocation: Invocation, secret: string) {
  if (!(await isSame(request.headers.get("authorization") ?? "", `Bearer ${secret}`))) return undefined;
  const reply = (status: number, body: unknown) =>
    Response.json(body, { status, headers: { "cache-control": NEVER_STORE, [OWNER_HEADER]: "1" } });
  const bytes = request.method === "POST" ? await readBody(request, MAX_BODY) : undefined;
  const body = bytes && parseJson(new TextDecoder().decode(bytes));
  if (!isRecord(body)) return reply(400, { error: `Post a JSON object of at most ${MAX_BODY} bytes.` });
  try {
    return reply(200, await perform(pathname.slice(OWNER_PATH.length), body, invocation));
  } catch (error) {
    return reply(error instanceof TypeError ? 400 : 503, { error: (error as Error).message });
  }
}

/** Digests have one length, so the time taken says nothing about the secret's length either. */
async function isSame(first: string, second: string): Promise<boolean> {
  const digest = (text: string) => crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return crypto.subtle.timingSafeEqual(await digest(first), await digest(second));
}

async function perform(command: string, body: Record<string, unknown>, invocation: Invocation) {
  if (command === "purge") return purge(body, invocation);
  const link = linkOf({ invocation });
  if (!(await shelf.replica.prove(link, { maxAge: 0, gap: 0 }))) throw new Error("The ledger cannot be reached.");
  if (command === "status") return status(invocation);
  if (command !== "inspect")
    throw new TypeError(`This Worker has no command "${command.slice(0, 40)}". Deploy it again.`);
  if (typeof body.path !== "string") throw new TypeError("inspect needs a path.");
  return inspect(link, body.path);
}

async function status({ env }: Invocation): Promise<OwnerAnswers["status"]> {
  const [{ deployments, ...state }, legacies] = await Promise.all([
    ledgerOf(env).status(),
    ledgerOf(env).listArchives(archiveTime(env)),
  ]);
  const archiveOf = (version: string) => {
    const legacy = legacies.find((it) => it.version === version);
    return !legacy ? "none" : legacy.written < legacy.index.length ? "incomplete" : "complete";
  };
  const { epoch, tags, behind = [] } = state;
  return {
    current: deploymentVersion,
    epoch,
    tags,
    unreached: regionsOf(behind),
    deployments: deployments.map((it) => ({ ...it, archive: archiveOf(it.version) })),
  };
}

async function purge(body: Record<string, unknown>, { env }: Invocation): Promise<OwnerAnswers["purge"]> {
  const { paths = [], tags = [], type = "page" } = body;
  if (!isStringArray(paths) || !isStringArray(tags)) throw new TypeError("paths and tags must be lists of strings.");
  const count = paths.length + tags.length;
  if (count === 0 || count > MAX_PURGES) throw new TypeError(`Name 1 to ${MAX_PURGES} paths and tags, not ${count}.`);
  const purged = [...paths.map((path) => pathTag(path, type, "--path")), ...tags.map((tag) => appTag(tag, "--tag"))];
  const invalidations = purged.map((tag) => ({ tag: hashText(tag), grace: 0 }));
  return { ...(await commit(env, invalidations)), purged };
}
