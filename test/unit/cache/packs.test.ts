import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PackWriter } from "../../../build/features/prerendering/packs.ts";
import { findInPack, packOf } from "../../../protocol/cache/pack.ts";

test("a pack is whole when some of its entries waited in memory and others on disk", () => {
  const folder = mkdtempSync(join(tmpdir(), "packs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const keys = Array.from({ length: 50_000 }, (_, index) => `page ${index}`);
  const [first, second, third] = keys.filter((key) => packOf(key) === packOf("page 0"));
  const writer = new PackWriter(folder);
  writer.add(first, Buffer.from("first"));
  for (const key of ["large", "larger"]) writer.add(key, Buffer.alloc(20 * 1024 * 1024));
  writer.add(second, Buffer.from("second"));
  writer.add(third, Buffer.from("third"));
  writer.finish();

  const read = (key: string) => findInPack(readFileSync(join(folder, packOf(key))), key);
  expect([first, second, third].map((key) => String(read(key)))).toEqual(["first", "second", "third"]);
  expect(["large", "larger"].map((key) => read(key)?.length)).toEqual([20 * 1024 * 1024, 20 * 1024 * 1024]);
});
