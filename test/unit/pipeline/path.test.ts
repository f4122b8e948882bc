import * as fc from "fast-check";
import { expect, test } from "vitest";
import { addBasePath, joinPath, normalizePath, removeBasePath, splitPath } from "../../../protocol/path.ts";

const segments = fc.array(fc.string({ unit: "grapheme", minLength: 1 }));

test("a path splits into the segments that it was joined from", async () => {
  await fc.assert(fc.property(segments, (parts) => void expect(splitPath(joinPath(parts))).toEqual(parts)));
});

test("every spelling of a path has one normal form", () => {
  for (const path of ["/café", "/caf%c3%a9/", "//caf%C3%A9"]) expect(normalizePath(path)).toBe("/caf%C3%A9");
  expect(normalizePath("/%E0%A4%A")).toBeUndefined();
});

test("a base path is removed only at a segment's end", () => {
  expect(removeBasePath(addBasePath("/", "/docs"), "/docs")).toBe("/");
  expect(removeBasePath(addBasePath("/a", "/docs"), "/docs")).toBe("/a");
  expect(removeBasePath("/docsa", "/docs")).toBeUndefined();
});
