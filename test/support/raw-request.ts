import { request } from "node:http";
import { text } from "node:stream/consumers";

/** Sends a path exactly as it is spelled, which `fetch` would not. */
export function rawRequest(origin: string, path: string, { method = "GET", headers = {}, body = undefined } = {}) {
  return new Promise<{ status: number; location?: string; text: string }>((resolve, reject) => {
    request(origin, { path, method, headers }, async (response) => {
      resolve({ status: response.statusCode, location: response.headers.location, text: await text(response) });
    })
      .on("error", reject)
      .end(body);
  });
}
