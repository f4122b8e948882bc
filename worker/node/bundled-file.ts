/**
 * Stands in for `fetch(new URL("./file", import.meta.url))`. Apps call that at the top of a module, where workerd
 * allows no Response to be made.
 */
export async function fetchBundled(bytes: ArrayBuffer) {
  const text = async () => new TextDecoder().decode(bytes);
  return {
    ok: true,
    status: 200,
    text,
    json: async (): Promise<unknown> => JSON.parse(await text()),
    arrayBuffer: async () => bytes.slice(0),
    bytes: async () => new Uint8Array(bytes.slice(0)),
    blob: async () => new Blob([bytes]),
  };
}
