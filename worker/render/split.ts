import { createFromReadableStream } from "@vitejs/plugin-rsc/rsc/client";
import { createElement } from "react";
import type { Model } from "../../client/tree/model.ts";
import { GLOBAL_ERROR_ID } from "../../protocol/segments.ts";
import { digestOf } from "../../protocol/signals.ts";
import type { StoredPage } from "../payload/stored-page.ts";
import { renderFlight } from "./flight.ts";

const HINTS_ID = "_hints";

const encode = (model: Model): Promise<Uint8Array> => renderFlight(model, { onError: digestOf }).recording.complete();

/** Decodes a finished render and encodes each segment by itself, because the Flight format is React's own. */
export async function splitSegments(flight: Uint8Array): Promise<StoredPage["segments"]> {
  let decoding!: Promise<Model>;
  // Decoding repeats the render's `preload` and `preinit` calls. Inside another render, they become a stream of their own.
  async function Hints(): Promise<null> {
    await (decoding = createFromReadableStream<Model>(
      new Response(flight).body!,
      {},
      { preserveServerReferences: true },
    ));
    return null;
  }
  const hints = await encode({ [HINTS_ID]: createElement(Hints) });
  const model = await decoding;
  const ids = Object.keys(model).filter((id) => id !== GLOBAL_ERROR_ID);
  const segments = await Promise.all(
    ids.map(async (id): Promise<[string, Uint8Array]> => [id, await encode({ [id]: model[id] })]),
  );
  return [...segments, [HINTS_ID, hints]];
}
