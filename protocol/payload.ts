import type { Envelope } from "./envelope.ts";
import type { TreeNode } from "./segments.ts";
import type { AccessStatus } from "./signals.ts";

/** The server's evidence that a target may be shown over a background. Paths are normalised. */
export interface InterceptionProof {
  sourceUrl: string;
  sourceRoute: string;
  /** The id of the segment that owns the outlet, and the outlet's name. */
  slot: [owner: string, outlet: string];
  targetUrl: string;
  targetRoute: string;
}

export interface PageHead {
  kind: "page";
  envelope: Envelope;
  route: string;
  /** The normalised path that the route matched, after rewrites and without `basePath`. */
  path: string;
  tree: TreeNode;
  proof?: InterceptionProof;
  /** For how many seconds a static page stays right. Absent for a page that was rendered per request. */
  lifetime?: number;
  /** From another source, the same URL may give another page. */
  bySource?: true;
  /** The segments are a shell, whose holes never arrive. It lists those that the Flight stream has under other ids. */
  partial?: [inStream: string, id: string][];
  /** The shell serves every URL that begins with `start`, and for which the first of these patterns is the best match. */
  shared?: { start: string[]; patterns: string[] };
}

export interface RedirectHead {
  kind: "redirect";
  location: string;
  /** Set by an action. A redirect of a navigation keeps that navigation's choice. */
  history?: "push" | "replace";
  /** The action invalidated what is on screen. */
  refresh?: true;
  /** The payload of `location` follows. */
  follows?: true;
}

export type Head =
  | PageHead
  | RedirectHead
  /** Only a full load can show this URL. */
  | { kind: "document" }
  /** A prefetch found nothing that may be rendered ahead. */
  | { kind: "nothing" }
  /** An action's result without UI. With `refresh`, what is on screen is out of date. */
  | { kind: "result"; envelope: Envelope; refresh?: true };

/** What a document tells its client before the Flight stream. */
export interface DocumentHead extends PageHead {
  /** The folder whose boundary the HTML shows in place of its children. */
  tripped?: [id: string, status: AccessStatus];
  /** The HTML is an empty shell, so there is nothing to hydrate. */
  empty?: true;
  /** Metadata may arrive after the shell. */
  streamsMetadata?: true;
}

/** The global array to which a document pushes its head, then Flight as text or `[base64]`. */
export const INLINE_PAYLOAD = "__selvage";

// A frame is its kind in one byte, its length in four, and then its bytes.
export const FRAME_HEADER_LENGTH = 5;
export const HEAD_FRAME = 1;
export const FLIGHT_FRAME = 2;
/** The next bytes of the last Flight stream, which is still being rendered. */
export const FLIGHT_PART_FRAME = 3;
/** Without it, the payload was cut off. */
export const END_FRAME = 4;

export type Frame = [kind: number, bytes: Uint8Array];

export function headFrame(head: Head): Frame {
  return [HEAD_FRAME, new TextEncoder().encode(JSON.stringify(head))];
}

export function endFrame(): Frame {
  return [END_FRAME, new Uint8Array(0)];
}

export function encodeFrames(frames: readonly Frame[]): Uint8Array<ArrayBuffer> {
  const output = new Uint8Array(frames.reduce((sum, [, bytes]) => sum + FRAME_HEADER_LENGTH + bytes.length, 0));
  const view = new DataView(output.buffer);
  let offset = 0;
  for (const [kind, bytes] of frames) {
    view.setUint8(offset, kind);
    view.setUint32(offset + 1, bytes.length);
    output.set(bytes, offset + FRAME_HEADER_LENGTH);
    offset += FRAME_HEADER_LENGTH + bytes.length;
  }
  return output;
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0]!;
  const output = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    output.set(chunk, offset);
    offset += chunk.length;
  }
  return output;
}

/** Yields each frame when it is whole. Throws at the first byte that starts no frame. */
export async function* decodeFrames(body: ReadableStream<Uint8Array>): AsyncGenerator<Frame, void> {
  const reader = body.getReader();
  let chunks: Uint8Array[] = [];
  let available = 0;

  async function take(length: number): Promise<Uint8Array> {
    while (available < length) {
      const { value } = await reader.read();
      if (!value) throw new Error("The payload was cut off.");
      chunks.push(value);
      available += value.length;
    }
    const bytes = concatBytes(chunks);
    chunks = [bytes.subarray(length)];
    available -= length;
    return bytes.slice(0, length);
  }

  for (;;) {
    const header = new DataView((await take(FRAME_HEADER_LENGTH)).buffer);
    const kind = header.getUint8(0);
    if (kind === END_FRAME) return;
    if (kind < HEAD_FRAME || kind > END_FRAME) throw new Error("This is no payload.");
    yield [kind, await take(header.getUint32(1))];
  }
}
