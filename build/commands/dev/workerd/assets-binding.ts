import { readFile, stat } from "node:fs/promises";
import { lookup } from "mrmime";
import { joinPath } from "../../../../protocol/path.ts";
import type { BuildContext } from "../../../bundling/context.ts";
import { scanPublicFiles } from "../../../features/requests/public-files.ts";

export type Reply = [body: Buffer | null, init: { status: number; headers?: Record<string, string> }];

function findFile(
  { project, metadataAssets, privatePrefix, hashedFiles }: BuildContext,
  pathname: string,
): string | undefined {
  const isThere = ({ segments }: { segments: string[] }): boolean =>
    `${privatePrefix}/public${joinPath(segments)}` === pathname;
  return hashedFiles.get(pathname) ?? scanPublicFiles(project.root, metadataAssets).find(isThere)?.source;
}

/** Answers the Worker's ASSETS binding straight from the app's files. */
export async function servePublicFile(context: BuildContext, pathname: string): Promise<Reply> {
  const file = findFile(context, pathname);
  if (!file) return [null, { status: 404 }];
  const { size, mtimeMs } = await stat(file);
  const headers = {
    "content-type": lookup(file) ?? (file.endsWith(".ico") ? "image/x-icon" : "application/octet-stream"),
    "cache-control": "public, max-age=0, must-revalidate",
    etag: `"${size}-${mtimeMs}"`,
  };
  return [await readFile(file), { status: 200, headers }];
}
