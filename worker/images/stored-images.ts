import type { Invocation } from "../request/scope.ts";

export interface StoredImage {
  bytes: Uint8Array;
  type: string;
  etag: string;
  /** In seconds. */
  maxAge: number;
}

const KEY_PREFIX = "image:1:";
const MIN_KV_SECONDS = 60;

const storeOf = ({ env }: Invocation) => env.SELVAGE_CACHE as KVNamespace | undefined;

/** A store that fails costs a transformation, not an error. */
export async function readImage(key: string, invocation: Invocation): Promise<StoredImage | undefined> {
  const found = await storeOf(invocation)
    ?.getWithMetadata<Omit<StoredImage, "bytes">>(KEY_PREFIX + key, "arrayBuffer")
    .catch(() => undefined);
  return found?.value && found.metadata ? { ...found.metadata, bytes: new Uint8Array(found.value) } : undefined;
}

export function writeImage(key: string, { bytes, ...metadata }: StoredImage, invocation: Invocation): void {
  if (metadata.maxAge < MIN_KV_SECONDS) return;
  const write = storeOf(invocation)?.put(KEY_PREFIX + key, bytes, { metadata, expirationTtl: metadata.maxAge });
  if (write)
    invocation.waitUntil(write.catch((error) => console.warn("An optimised image could not be stored.", error)));
}
