import { archiveKey } from "../../protocol/cache/archive.ts";
import { hashText } from "../../protocol/cache/hash.ts";
import { findInPack } from "../../protocol/cache/pack.ts";
import { notAllowed, plainReply } from "../http/replies.ts";
import type { LegacyRecord } from "../ledger/archives.ts";
import { kvOf } from "../ledger/bindings.ts";
import { currentScope, type Scope } from "../request/scope.ts";
import { searchLegacies } from "./legacies.ts";

/** Several deployments often hold the same file. */
const MAX_ATTEMPTS = 3;

const TYPES: Record<string, string | undefined> = {
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  json: "application/json",
  wasm: "application/wasm",
  svg: "image/svg+xml",
  jpg: "image/jpeg",
  ico: "image/x-icon",
  ...Object.fromEntries(["avif", "bmp", "gif", "jpeg", "png", "webp"].map((name) => [name, `image/${name}`])),
  ...Object.fromEntries(["otf", "ttf", "woff", "woff2"].map((name) => [name, `font/${name}`])),
};

/** Answers for a file below `/_next/static/` that this deployment does not have, from another's archive. */
export async function serveOldFile(path: string, method: string): Promise<Response> {
  if (method !== "GET" && method !== "HEAD") return notAllowed("GET, HEAD");
  const { invocation } = currentScope() as Scope;
  const bytes = await searchLegacies(invocation, (legacies) => findFile(invocation.env, legacies, path)).catch(
    (error) => void console.warn("selvage: the archives of old client files could not be read.", error),
  );
  if (!bytes) return plainReply(404, "Not Found");
  const type = TYPES[/\.([a-z\d]+)$/.exec(path)?.[1] ?? ""];
  return new Response(method === "HEAD" ? null : bytes, {
    headers: {
      "content-type": typeof type === "string" ? type : "application/octet-stream",
      "cache-control": "public, max-age=31536000, immutable",
      "cache-status": "selvage; hit; detail=archive",
      "x-content-type-options": "nosniff",
    },
  });
}

async function findFile(env: Record<string, unknown>, legacies: LegacyRecord[], path: string) {
  const hash = hashText(path);
  const keys = legacies.flatMap(({ version, index, written }) =>
    index.slice(0, written).flatMap((hashes, part) => (hashes.includes(hash) ? [archiveKey(version, part)] : [])),
  );
  for (const key of keys.slice(0, MAX_ATTEMPTS)) {
    const pack = await kvOf(env).get(key, "arrayBuffer");
    const bytes = pack && findInPack(new Uint8Array(pack), path);
    if (bytes) return bytes;
  }
  return undefined;
}
