import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "./face.ts";

const TIMEOUT_MS = 10_000;
/** Google sends WOFF2, split into subsets, only to a browser that it knows. */
const USER_AGENT =
  "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36";

/** Undefined if the server knows no such font. */
export type Download = (url: string) => Promise<Buffer | undefined>;

/** Downloads through `HTTPS_PROXY` if that is set, and keeps each file in `folder` for later builds. */
export function createDownload(folder: string): Download {
  return async (url) => {
    const file = join(folder, `${hashOf(url)}.download`);
    if (existsSync(file)) return readFileSync(file);
    const { EnvHttpProxyAgent, fetch } = await import("undici");
    const dispatcher = new EnvHttpProxyAgent();
    try {
      const response = await fetch(url, {
        dispatcher,
        headers: { "user-agent": USER_AGENT },
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      if (response.status === 400) return undefined;
      if (!response.ok) throw new Error(`status ${response.status}`);
      const bytes = Buffer.from(await response.arrayBuffer());
      // A build that is stopped midway must not leave half a file for the next.
      const partial = `${file}.${crypto.randomUUID()}`;
      writeFileSync(partial, bytes);
      renameSync(partial, file);
      return bytes;
    } finally {
      await dispatcher.destroy();
    }
  };
}
