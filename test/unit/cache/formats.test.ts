// The fixtures were written by the first release. Never write them again: add a folder for a new format.
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { archiveKey } from "../../../protocol/cache/archive.ts";
import { hashText } from "../../../protocol/cache/hash.ts";
import { findInPack } from "../../../protocol/cache/pack.ts";
import { openEntry } from "../../../worker/store/entry.ts";
import { appTag, pathTag } from "../../../worker/data-cache/tags.ts";
import { Ledger } from "../../../worker/ledger/ledger.ts";
import { openSql } from "../../support/sqlite.ts";

const fixture = (name) => new Uint8Array(readFileSync(new URL(`../../fixtures/formats-1/${name}`, import.meta.url)));
const text = (bytes) => bytes && new TextDecoder().decode(bytes);
const entry = fixture("entry.bin");

test("an entry of version 1 opens", async () => {
  const opened = await openEntry(entry);
  expect(opened).toMatchObject({ key: "/page /", tags: ["tag:posts", "page:/"], life: { revalidate: 60 } });
  expect(opened.envelope).toMatchObject({ deploymentVersion: "first", renderEpoch: 1 });
  expect(opened.parts.map(text)).toEqual(["<p>café</p>", "flight"]);
});

test("an entry that is cut short, or changed in any byte, its version included, does not", async () => {
  for (let at = 0; at < entry.length; at++) {
    expect(await openEntry(entry.slice(0, at))).toBeUndefined();
    expect(await openEntry(entry.with(at, entry[at] + 1))).toBeUndefined();
  }
});

test("an archive of version 1 opens", async () => {
  const find = (path, length?) => text(findInPack(fixture("archive.bin").subarray(0, length), path));
  expect([find("a.js"), find("media/b.css"), find("c.js"), find("media/b.css", -1)]).toEqual([
    "run()",
    "p{}",
    undefined,
    undefined,
  ]);
  expect(archiveKey("first", 0)).toBe("archive-1:first:0");
  await fc.assert(fc.property(fc.uint8Array(), (bytes) => findInPack(bytes, "a.js") === undefined));
});

test("ledger tables of version 1 open, also with a column that a later release added", () => {
  const sql = openSql();
  for (const statement of text(fixture("ledger.sql")).trim().split("\n")) sql(statement);
  for (const table of ["state", "tags", "deployments", "archives"]) sql(`ALTER TABLE ${table} ADD COLUMN later TEXT`);
  const ledger = new Ledger(sql, { now: () => 1_800_000_001_000 });
  const deployment = { version: "second", graphVersion: "graph", schemaVersion: 1, builtAt: 0, later: "ignored" };

  expect(ledger.invalidate({ deployment, ledger: "", epoch: 0 }, [{ tag: 7, grace: 0 }]).marks).toEqual([
    [hashText(appTag("posts", "")), 1, 1, 1_800_000_000_000],
    [hashText(pathTag("/café/", "page", "")), 2, 0, 1_800_000_060_000],
    [7, 3, 3, 1_800_000_001_000],
  ]);
  expect(ledger.deployments.list().map(({ version, label }) => [version, label])).toEqual([
    ["second", undefined],
    ["first", "v1"],
  ]);
  expect(ledger.archives.list(5000)).toMatchObject([
    { version: "first", written: 1, index: [[hashText("a.js"), expect.anything()]] },
  ]);
});
