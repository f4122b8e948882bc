import { deploymentVersion, optimizerSettings as settings } from "virtual:selvage/app";
import { matchesSource, refuseRemote } from "../../protocol/content/images.ts";
import { holdsEtag, notAllowed, plainReply } from "../http/replies.ts";
import { sha256 } from "../platform/sha256.ts";
import { currentScope, type Invocation } from "../request/scope.ts";
import type { Dispatch, Visit } from "../request/visit.ts";
import { isResizable, sniffImage } from "./sniff.ts";
import { fetchLocal, fetchRemote, isHashedFile, readSource, Refusal, sourceRequests } from "./source.ts";
import { readImage, type StoredImage, writeImage } from "./stored-images.ts";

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

const digestOf = async (data: Uint8Array | string) => Buffer.from(await sha256(data), "hex").toString("base64url");

/** Answers `/_next/image`. */
export async function serveImage(visit: Visit, dispatch: Dispatch): Promise<Response> {
  const { request } = visit;
  const { invocation } = currentScope()!;
  if (request.method !== "GET" && request.method !== "HEAD") return notAllowed("GET, HEAD");
  try {
    const order = readOrder(visit);
    const version = order.isLocal && !isHashedFile(order.url) ? deploymentVersion : "";
    const key = await digestOf(JSON.stringify([order, version, settings.dangerouslyAllowSVG]));
    const stored = await readImage(key, invocation);
    return reply(stored ?? (await produce(order, key, invocation, dispatch)), order, request, stored ? "HIT" : "MISS");
  } catch (error) {
    if (error instanceof Refusal) return plainReply(error.status, error.message);
    throw error;
  }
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

async function produce(order: Order, key: string, invocation: Invocation, dispatch: Dispatch): Promise<StoredImage> {
  const { ASSETS, IMAGES } = invocation.env as { ASSETS: Fetcher; IMAGES?: ImagesBinding };
  const response = await (order.isLocal ? fetchLocal(order.url, ASSETS, dispatch) : fetchRemote(order.url));
  const bytes = await readSource(response);
  const type = sniffImage(bytes);
  if (!type) throw new Refusal('"url" is not an image.');
  if (type === "image/svg+xml" && !settings.dangerouslyAllowSVG)
    throw new Refusal('"url" is an SVG, which needs images.dangerouslyAllowSVG.');

  const upstreamAge = Number(/max-?age=(\d+)/.exec(response.headers.get("cache-control") ?? "")?.[1] ?? 0);
  const maxAge = Math.min(Math.max(settings.minimumCacheTTL, upstreamAge), YEAR);
  const original = async (seconds: number) => ({ bytes, type, maxAge: seconds, etag: `"${await digestOf(bytes)}"` });
  if (!IMAGES || !isResizable(type, bytes)) return original(maxAge);
  try {
    const resized = await resize(IMAGES, bytes, type, order);
    const image = { ...resized, maxAge, etag: `"${await digestOf(resized.bytes)}"` };
    writeImage(key, image, invocation);
    return image;
  } catch (error) {
    console.warn(`The Images binding could not resize ${order.url.pathname}, so the original is served.`, error);
    return original(STAND_IN_SECONDS);
  }
}

async function resize(images: ImagesBinding, bytes: Uint8Array, type: string, { width, quality, format }: Order) {
  const stream = () => new Response(bytes).body!;
  const info = await images.info(stream());
  const result = await images
    .input(stream())
    .transform({ width: "width" in info ? Math.min(width, info.width) : width, fit: "scale-down" })
    .output({ format: format ?? (type === "image/png" ? type : "image/jpeg"), quality });
  return { bytes: new Uint8Array(await result.response().arrayBuffer()), type: result.contentType() };
}

function reply(
  { bytes, type, etag, maxAge }: StoredImage,
  { url, isLocal }: Order,
  request: Request,
  state: string,
): Response {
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
  if (holdsEtag(request, etag)) return new Response(null, { status: 304, headers });
  return new Response(request.method === "HEAD" ? null : bytes, { headers });
}
