import { createFromReadableStream } from "@vitejs/plugin-rsc/react/browser";
import { cacheComponents } from "virtual:selvage/settings";
import { PAYLOAD_TYPE } from "../../protocol/http.ts";
import { parseJson } from "../../protocol/json.ts";
import {
  decodeFrames,
  FLIGHT_PART_FRAME,
  type Frame,
  HEAD_FRAME,
  type PageHead,
  type RedirectHead,
} from "../../protocol/payload.ts";
import type { Content, Model } from "../tree/model.ts";

/** A reply's Flight frames. They stay undecoded until the planner has checked the head. */
export interface Payload extends Content {
  /** In bytes, so far. */
  size: number;
  /** Resolves when the last frame has arrived, with false if the reply was cut off. */
  isWhole: Promise<boolean>;
  /** Fills `model`. Resolves with false if that is impossible. */
  decode(options?: object): Promise<boolean>;
}

export interface Received {
  head: unknown;
  content: Payload;
  /** The redirect of an action, which came before this head. */
  redirect?: RedirectHead;
}

function readFlight(frames: AsyncIterable<Frame> | Frame[], partial?: PageHead["partial"]): Payload {
  const streams: ReadableStream<Uint8Array>[] = [];
  let open: ReadableStreamDefaultController<Uint8Array> | undefined;
  let decoded: Promise<boolean> | undefined;
  let onLastStream!: (isThere: boolean) => void;
  const hasAllStreams = new Promise<boolean>((resolve) => (onLastStream = resolve));

  async function read(): Promise<boolean> {
    for await (const [kind, bytes] of frames) {
      payload.size += bytes.length;
      if (!open) streams.push(new ReadableStream({ start: (controller) => void (open = controller) }));
      open!.enqueue(bytes);
      if (kind === FLIGHT_PART_FRAME) onLastStream(true);
      // Closing a shell's stream would turn its holes into errors.
      else open = cacheComponents && partial ? undefined : void open!.close();
    }
    open?.close();
    return true;
  }

  async function decodeAll(options?: object): Promise<boolean> {
    if (!(await hasAllStreams)) return false;
    const models = streams.map((stream) => createFromReadableStream<Model>(stream, options));
    Object.assign(payload.model, ...(await Promise.all(models)));
    if (cacheComponents) for (const [from, id] of partial ?? []) payload.model[id] = payload.model[from];
    return true;
  }

  const payload: Payload = {
    model: {},
    size: 0,
    // A stream that is cut off stays open, so that no error UI flashes before the full load.
    isWhole: read().catch(() => false),
    decode: (options) =>
      (decoded ??= new Promise((resolve) => {
        decodeAll(options).then(resolve, () => resolve(false));
        void payload.isWhole.then((isWhole) => isWhole || resolve(false));
      })),
  };
  void payload.isWhole.then(onLastStream);
  return payload;
}

/** Never rejects: what is no payload has no head. */
export async function receive(response: Response | Promise<Response>): Promise<Received> {
  try {
    const { headers, body } = await response;
    if (!headers.get("content-type")?.startsWith(PAYLOAD_TYPE)) return nothing(body);
    const frames = decodeFrames(body!);
    const nextHead = async (): Promise<unknown> => {
      const { value } = await frames.next();
      return value?.[0] === HEAD_FRAME ? parseJson(new TextDecoder().decode(value[1])) : undefined;
    };
    const first = await nextHead();
    const redirect = (first as RedirectHead | undefined)?.follows ? (first as RedirectHead) : undefined;
    const head = redirect ? await nextHead().catch(() => undefined) : first;
    return {
      redirect,
      head,
      content: readFlight(frames, cacheComponents ? (head as PageHead | undefined)?.partial : undefined),
    };
  } catch {
    return nothing();
  }
}

function nothing(body?: ReadableStream | null): Received {
  body?.cancel().catch(() => {});
  return { head: undefined, content: readFlight([]) };
}
