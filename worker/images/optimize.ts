import { createHash } from "node:crypto";
import { deploymentVersion, optimizerSettings as settings, publicFiles } from "virtual:selvage/app";
import { basePath } from "virtual:selvage/settings";
import { matchesSource, refuseRemote } from "../../protocol/content/images.ts";
import { joinPath, removeBasePath, splitPath } from "../../protocol/path.ts";
import { holdsEtag, notAllowed, plainReply } from "../http/replies.ts";
import { currentScope, type Invocation } from "../request/scope.ts";
import type { Dispatch, Visit } from "../request/visit.ts";
import { isResizable, sniffImage } from "./sniff.ts";
import {
  fetchLocal,
  fetchRemote,
  isHashedFile,
  readSource,
  Refusal,
  type Source,
  sourceRequests,
  streamOf,
} from "./source.ts";
import { keepNearImage, readImage, readNearImage, type StoredImage, writeImage } from "./stored-images.ts";

interface Order {
  url: URL;
  isLocal: boolean;
  width: number;
  quality: number;
  /** Absent if the browser takes none of the configured formats. */
  format: "image/avif" | "image/webp" | undefined;
}

const MAX_URL_LENGTH = 3072;
const YEAR = 31_536_000;
/** For an original that stands in after a failed transformation, so that browsers soon ask again. */
const STAND_IN_SECONDS = 60;

/** An image that is served as it came. */
type Original = Omit<StoredImage, "bytes"> & { source: Source };

function digestOf(chunks: (Uint8Array | string)[]): string {
  return chunks.reduce((hash, chunk) => hash.update(chunk), createHash("sha256")).digest("base64url");
}

const keyOf = (order: object, version: string) =>
  digestOf([JSON.stringify([order, version, settings.dangerouslyAllowSVG])]);

/** Answers `/_next/image`. */
export async function serveImage(visit: Visit, dispatch: Dispatch): Promise<Response> {
  const { request } = visit;
  const { invocation } = currentScope()!;
  if (request.method !== "GET" && request.method !== "HEAD") return notAllowed("GET, HEAD");
  try {
    const order = readOrder(visit);
    const content = await contentOfFile(order, invocation, dispatch);
    const key =
      content === undefined
        ? keyOf(order, order.isLocal ? deploymentVersion : "")
        : keyOf({ ...order, url: order.url.pathname }, `${content} ${settings.minimumCacheTTL}`);
    const near = await readNearImage(key);
    if (near) return reply(near, order, request, "HIT");

    const stored = await readImage(key, invocation);
    const image = stored?.image ?? (await produce(order, invocation, dispatch));
    if ("source" in image) return reply(image, order, request, "MISS");
    // What a file became is right for ever, whatever browsers are told.
    const seconds = stored?.seconds ?? (content === undefined ? image.maxAge : YEAR);
    if (!stored) writeImage(key, image, seconds, invocation);
    keepNearImage(key, image, seconds, invocation);
    return reply(image, order, request, stored ? "HIT" : "MISS");
  } catch (error) {
    if (error instanceof Refusal) return plainReply(error.status, error.message);
    throw error;
  }
}

/** Names the bytes of one of the app's own files, if that is what a stranger gets at the URL. */
async function contentOfFile(
  { url, isLocal }: Order,
  { env }: Invocation,
  dispatch: Dispatch,
): Promise<string | undefined> {
  if (!isLocal) return undefined;
  if (isHashedFile(url)) return "";
  const segments = splitPath(removeBasePath(url.pathname, basePath) ?? "");
  if (!segments || !Object.hasOwn(publicFiles, joinPath(segments))) return undefined;
  const { status, headers, body } = await fetchLocal(url, env.ASSETS as Fetcher, dispatch, "HEAD");
  await body?.cancel();
  return (status === 200 && headers.get("etag")) || undefined;
}

function readOrder(visit: Visit): Order {
  if (sourceRequests.has(visit.request)) throw new Refusal('"url" leads back to the image optimizer.');
  const query = new URLSearchParams(visit.routeSearch);
  const oneOf = (name: string, allowed: number[]) => {
    const value = allowed.find((candidate) => String(candidate) === query.getAll(name).join());
    if (value === undefined) throw new Refusal(`"${name}" must be one of ${allowed.join(", ")}.`);
    return value;
  };
  const [source, ...others] = query.getAll("url");
  if (!source || others.length > 0 || source.length > MAX_URL_LENGTH)
    throw new Refusal(`"url" must be given once, with at most ${MAX_URL_LENGTH} characters.`);

  const isLocal = source.startsWith("/");
  const url = URL.parse(source, isLocal ? visit.origin : undefined);
  if (!url || (isLocal && url.origin !== visit.origin))
    throw new Refusal('"url" must be a path, or an http or https URL.');
  url.hash = "";
  if (isLocal && !settings.localPatterns.some((pattern) => matchesSource(pattern, url)))
    throw new Refusal('"url" is not allowed by images.localPatterns.');
  const refusal = isLocal ? undefined : refuseRemote(url, settings);
  if (refusal) throw new Refusal(refusal);

  const format = settings.formats.find((type) => visit.headers.get("accept")?.includes(type));
  return { url, isLocal, width: oneOf("w", settings.widths), quality: oneOf("q", settings.qualities), format };
}

async function produce(order: Order, { env }: Invocation, dispatch: Dispatch): Promise<StoredImage | Original> {
  const { ASSETS, IMAGES } = env as { ASSETS: Fetcher; IMAGES?: ImagesBinding };
  const response = await (order.isLocal ? fetchLocal(order.url, ASSETS, dispatch) : fetchRemote(order.url));
  const source = await readSource(response);
  const type = sniffImage(source.start);
  if (!type || (type === "image/svg+xml" && !settings.dangerouslyAllowSVG)) {
    source.release();
    throw new Refusal(type ? '"url" is an SVG, which needs images.dangerouslyAllowSVG.' : '"url" is not an image.');
  }

  const upstreamAge = Number(/max-?age=(\d+)/.exec(response.headers.get("cache-control") ?? "")?.[1] ?? 0);
  const maxAge = Math.min(Math.max(settings.minimumCacheTTL, upstreamAge), YEAR);
  const original = (seconds: number) => ({ source, type, maxAge: seconds, etag: `"${digestOf(source.chunks)}"` });
  if (!IMAGES || !isResizable(type, source.start)) return original(maxAge);
  try {
    const resized = await resize(IMAGES, source, type, order);
    source.release();
    return { ...resized, maxAge, etag: `"${digestOf([resized.bytes])}"` };
  } catch (error) {
    console.warn(`The Images binding could not resize ${order.url.pathname}, so the original is served.`, error);
    return original(STAND_IN_SECONDS);
  }
}

async function resize(images: ImagesBinding, { chunks }: Source, type: string, { width, quality, format }: Order) {
  const info = await images.info(streamOf(chunks));
  const result = await images
    .input(streamOf(chunks))
    .transform({ width: "width" in info ? Math.min(width, info.width) : width, fit: "scale-down" })
    .output({ format: format ?? (type === "image/png" ? type : "image/jpeg"), quality });
  return { bytes: new Uint8Array(await result.response().arrayBuffer()), type: result.contentType() };
}

function reply(image: StoredImage | Original, { url, isLocal }: Order, request: Request, state: string): Response {
  const { type, etag, maxAge } = image;
  const name = (url.pathname.split("/").at(-1) ?? "").replace(/\.\w*$/, "").replace(/[^\w.-]/g, "_") || "image";
  const isImmutable = isLocal && isHashedFile(url) && maxAge === YEAR;
  const headers = {
    "content-type": type,
    "cache-control": `public, max-age=${maxAge}, ${isImmutable ? "immutable" : "must-revalidate"}`,
    "content-disposition": `${settings.contentDispositionType}; filename="${name}.${type.replace(/^image\/(x-)?|n$|\+xml/g, "")}"`,
    "content-security-policy": settings.contentSecurityPolicy,
    "x-content-type-options": "nosniff",
    "x-nextjs-cache": state,
    etag,
    vary: "Accept",
  };
  const status = holdsEtag(request, etag) ? 304 : 200;
  const hasBody = status === 200 && request.method !== "HEAD";
  if ("bytes" in image) return new Response(hasBody ? image.bytes : null, { status, headers });
  if (!hasBody) image.source.release();
  return new Response(hasBody ? streamOf(image.source.chunks, image.source.release) : null, { status, headers });
}
