import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseRange, sliceStream } from "../../worker/pipeline/range.ts";

test.each([
  ["bytes=2-4", { start: 2, end: 5 }],
  ["bytes=7-", { start: 7, end: 10 }],
  ["bytes=-3", { start: 7, end: 10 }],
  ["bytes=-30", { start: 0, end: 10 }],
  ["bytes=5-99", { start: 5, end: 10 }],
  ["bytes=10-", "unsatisfiable"],
  ["bytes=-0", "unsatisfiable"],
  ["bytes=4-2", undefined],
  ["bytes=0-1,3-4", undefined],
  ["lines=1-2", undefined],
])("%s of ten bytes is %o", (header, expected) => {
  expect(parseRange(header, 10)).toEqual(expected);
});

test("a slice is the same however the stream is cut", async () => {
  const chunks = fc.array(fc.uint8Array({ maxLength: 6 }), { maxLength: 6 });
  const holds = async (parts: Uint8Array[], start: number, length: number) => {
    const slice = sliceStream(ReadableStream.from(parts), { start, end: start + length });
    expect([...(await new Response(slice).bytes())]).toEqual(
      parts.flatMap((part) => [...part]).slice(start, start + length),
    );
  };
  await fc.assert(fc.asyncProperty(chunks, fc.nat(20), fc.nat(20), holds));
});
