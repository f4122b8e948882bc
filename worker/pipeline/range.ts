/** `end` is exclusive. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Undefined means the whole file, which RFC 9110 allows for a malformed header and for several ranges. */
export function parseRange(header: string | null, size: number): ByteRange | "unsatisfiable" | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? "") ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? { start, end } : "unsatisfiable";
}

export function sliceStream(body: ReadableStream<Uint8Array>, { start, end }: ByteRange): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let offset = 0;
  return new ReadableStream({
    async pull(controller) {
      for (;;) {
        const { value } = offset < end ? await reader.read() : { value: undefined };
        if (!value) {
          controller.close();
          return reader.cancel();
        }
        const part = value.subarray(Math.max(start - offset, 0), end - offset);
        offset += value.length;
        if (part.length > 0) return controller.enqueue(part);
      }
    },
    cancel: (reason) => reader.cancel(reason),
  });
}
