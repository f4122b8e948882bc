import { createFromReadableStream } from "@vitejs/plugin-rsc/react/browser";
import { type DocumentHead, INLINE_PAYLOAD } from "../../protocol/payload.ts";
import type { Model } from "../tree/model.ts";
import type { Payload } from "./payload.ts";

type Item = DocumentHead | string | [base64: string];

/** Reads the head and the Flight stream from the scripts in the document, which may still be arriving. */
export async function readInlinePayload(): Promise<{ head: DocumentHead; content: Payload }> {
  const items = ((self as unknown as Record<string, Item[] | undefined>)[INLINE_PAYLOAD] ??= []);
  let head!: DocumentHead;
  let size = 0;
  const stream = new ReadableStream<Uint8Array>({
    start(controller) {
      function take(...taken: Item[]): number {
        for (const item of taken) {
          if (typeof item === "string") controller.enqueue(new TextEncoder().encode(item));
          else if (Array.isArray(item))
            controller.enqueue(Uint8Array.from(atob(item[0]), (byte) => byte.charCodeAt(0)));
          else head = item;
          size += typeof item === "string" ? item.length : 0;
        }
        return 0;
      }
      take(...items.splice(0));
      items.push = take;
      if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", () => controller.close());
      else controller.close();
    },
  });
  const model = await createFromReadableStream<Model>(stream);
  const done = Promise.resolve(true);
  return { head, content: { model, size, isWhole: done, decode: () => done } };
}
