import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MODULE_SUPPORT } from "../../build/project/module-support.ts";
import { DOCUMENT, renderCompatibility } from "../../scripts/compatibility.ts";

/** The build makes these. */
const GENERATED = ["next/constants", "next/root-params", "next/font/local", "next/font/google"];

test("docs/compatibility.md is what `npm run docs` writes", async () => {
  expect(readFileSync(DOCUMENT, "utf8")).toBe(await renderCompatibility());
});

test("the modules that are called supported are those that exist", () => {
  const files = ["client", "worker"].flatMap((part) =>
    readdirSync(new URL(`../../${part}/api`, import.meta.url), { recursive: true }),
  );
  const modules = files
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `next/${name}`.replace(/(\/index)?\.tsx?$/, ""));
  const listed = MODULE_SUPPORT.filter(({ status }) => status === "supported").flatMap(({ names }) => names);
  expect(new Set(listed)).toEqual(new Set([...modules, ...GENERATED]));
});
