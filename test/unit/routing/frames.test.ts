import * as fc from "fast-check";
import { expect, test } from "vitest";
import { decodeFrames, encodeFrames, endFrame } from "../../../protocol/payload.ts";

const frames = fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.uint8Array({ maxLength: 40 })), { maxLength: 6 });

function inPieces(bytes, size) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.slice(n * size, (n + 1) * size),
  );
  return Array.fromAsync(decodeFrames(ReadableStream.from(pieces)));
}

test("frames survive however the network splits them", async () => {
  await fc.assert(
    fc.asyncProperty(frames, fc.integer({ min: 1, max: 50 }), async (sent, size) => {
      expect(await inPieces(encodeFrames([...sent, endFrame()]), size)).toEqual(sent);
    }),
  );
});

test("a payload that is cut off anywhere is refused", async () => {
  await fc.assert(
    fc.asyncProperty(frames, fc.nat(), async (sent, cut) => {
      const bytes = encodeFrames([...sent, endFrame()]);
      await expect(inPieces(bytes.slice(0, cut % bytes.length), 7)).rejects.toThrow("cut off");
    }),
  );
});

test("HTML is no payload", async () => {
  await expect(inPieces(new TextEncoder().encode("<!DOCTYPE html>"), 64)).rejects.toThrow("no payload");
});
