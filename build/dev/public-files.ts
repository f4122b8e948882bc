import { readFile, stat } from "node:fs/promises";
import { lookup } from "mrmime";
import { joinPath } from "../../protocol/path.ts";
import type { BuildContext } from "../context.ts";
import { scanPublicFiles } from "../pipeline/public-files.ts";

type Reply = [body: Buffer | null, init: { status: number; headers?: Record<string, string> }];

/** Answers the Worker's ASSETS binding straight from the app's files. */
export async function servePublicFile(
  { project, metadataAssets, privatePrefix }: BuildContext,
  pathname: string,
): Promise<Reply> {
  const files = scanPublicFiles(project.root, metadataAssets);
  const file = files.find(({ segments }) => `${privatePrefix}/public${joinPath(segments)}` === pathname);
  if (!file) return [null, { status: 404 }];
  const headers = {
    "content-type": lookup(file.source) ?? (file.source.endsWith(".ico") ? "image/x-icon" : "application/octet-stream"),
    "cache-control": "public, max-age=0, must-revalidate",
    etag: `"${file.size}-${(await stat(file.source)).mtimeMs}"`,
  };
  return [await readFile(file.source), { status: 200, headers }];
}
