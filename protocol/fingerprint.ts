/** Tells the Wasm modules of one app apart. It is no defence against bytes that were made to collide. */
export function fingerprint(bytes: Uint8Array): string {
  let hash = 0;
  for (let index = 0; index < bytes.length; index++) hash = (Math.imul(hash, 31) + bytes[index]!) | 0;
  return `${bytes.length}-${hash >>> 0}`;
}
