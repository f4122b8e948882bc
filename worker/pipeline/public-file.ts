import { guardedFolder, publicFiles } from "virtual:selvage/app";
import { basePath } from "virtual:selvage/settings";
import { joinPath } from "../../protocol/path.ts";
import { holdsEtag, plainReply } from "../http/replies.ts";
import { parseRange, sliceStream } from "./range.ts";

/** Names a public file. It is a value and never a header, so nothing outside the pipeline can forge it. */
export interface AssetSignal {
  /** The file's place among the assets. */
  path: string;
  size: number;
}

export function findPublicFile(segments: string[]): AssetSignal | undefined {
  const path = joinPath(segments);
  const file = publicFiles[path];
  return file && { path: (file[1] ? guardedFolder : basePath) + path, size: file[0] };
}

/** `isPlain` is false when the proxy gave the file another status, which rules out 304 and 206. */
export async function fetchPublicFile(
  assets: Fetcher,
  { path, size }: AssetSignal,
  request: Request,
  isPlain: boolean,
): Promise<Response> {
  const asset = await assets.fetch(new URL(path, request.url), { method: request.method, redirect: "manual" });
  if (asset.status !== 200) {
    await asset.body?.cancel();
    return plainReply(404, "Not Found");
  }
  if (!isPlain) return asset;

  const headers = new Headers(asset.headers);
  const etag = headers.get("etag");
  headers.set("accept-ranges", "bytes");
  if (holdsEtag(request, etag)) {
    await asset.body?.cancel();
    return new Response(null, { status: 304, headers });
  }

  const isSameFile = (request.headers.get("if-range") ?? etag) === etag;
  const range = isSameFile ? parseRange(request.headers.get("range"), size) : undefined;
  if (!range || !asset.body) {
    headers.set("content-length", String(size));
    return new Response(asset.body, { headers });
  }
  if (range === "unsatisfiable") {
    await asset.body.cancel();
    return plainReply(416, "Range Not Satisfiable", { "content-range": `bytes */${size}` });
  }
  headers.set("content-range", `bytes ${range.start}-${range.end - 1}/${size}`);
  headers.delete("content-length");
  const body = sliceStream(asset.body, range).pipeThrough(new FixedLengthStream(range.end - range.start));
  return new Response(body, { status: 206, headers });
}
