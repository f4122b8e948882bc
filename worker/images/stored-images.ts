import type { Invocation } from "../request/scope.ts";

export interface StoredImage {
  bytes: Uint8Array;
  type: string;
  etag: string;
  /** In seconds. */
  maxAge: number;
}

type Facts = Omit<StoredImage, "bytes">;

const KEY_PREFIX = "image:1:";
const MIN_KV_SECONDS = 60;
const FACTS_HEADER = "x-image";

const nearUrl = (key: string) => `https://selvage.invalid/${KEY_PREFIX}${key}`;
const storeOf = ({ env }: Invocation) => env.SELVAGE_CACHE as KVNamespace | undefined;

// A store that fails costs a transformation, not an error.

/** From the Cache API, which is free and in this location. */
export async function readNearImage(key: string): Promise<StoredImage | undefined> {
  try {
    const found = await (await caches.open("selvage")).match(nearUrl(key));
    return found && { ...(JSON.parse(found.headers.get(FACTS_HEADER) ?? "") as Facts), bytes: await found.bytes() };
  } catch {
    return undefined;
  }
}

export function keepNearImage(
  key: string,
  { bytes, ...facts }: StoredImage,
  seconds: number,
  { waitUntil }: Invocation,
): void {
  if (seconds < 1) return;
  const headers = { "cache-control": `max-age=${Math.floor(seconds)}`, [FACTS_HEADER]: JSON.stringify(facts) };
  waitUntil(
    caches
      .open("selvage")
      .then((cache) => cache.put(nearUrl(key), new Response(bytes, { headers })))
      .catch(() => {}),
  );
}

/** `seconds` is how long it has left. */
export async function readImage(
  key: string,
  invocation: Invocation,
): Promise<{ image: StoredImage; seconds: number } | undefined> {
  const found = await storeOf(invocation)
    ?.getWithMetadata<Facts & { endsAt?: number }>(KEY_PREFIX + key, "arrayBuffer")
    .catch(() => undefined);
  if (!found?.value || !found.metadata) return undefined;
  const { endsAt = 0, ...facts } = found.metadata;
  return { image: { ...facts, bytes: new Uint8Array(found.value) }, seconds: (endsAt - Date.now()) / 1000 };
}

export function writeImage(
  key: string,
  { bytes, ...facts }: StoredImage,
  seconds: number,
  invocation: Invocation,
): void {
  if (seconds < MIN_KV_SECONDS) return;
  const metadata = { ...facts, endsAt: Date.now() + seconds * 1000 };
  const write = storeOf(invocation)?.put(KEY_PREFIX + key, bytes, { metadata, expirationTtl: seconds });
  if (write)
    invocation.waitUntil(write.catch((error) => console.warn("An optimised image could not be stored.", error)));
}
