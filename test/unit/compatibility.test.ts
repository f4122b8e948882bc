import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { parseSync } from "rolldown/utils";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { COMMANDS } from "../../build/commands/table.ts";
import { COMMAND_SUPPORT, supportOfCommand } from "../../build/project/support/command-support.ts";
import { EXPORT_SUPPORT, MODULE_SUPPORT } from "../../build/project/support/module-support.ts";
import { OPTION_SUPPORT, supportOf } from "../../build/project/support/option-support.ts";
import next from "../fixtures/next-api.json";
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

const root = fileURLToPath(new URL("../../", import.meta.url));
const read = (path) => readFileSync(root + path, "utf8");
const words = (text) => text.split(" ").filter(Boolean);
const supportedIn = (table) => table.filter(({ status }) => status === "supported").flatMap(({ names }) => names);

function exportsOf(module) {
  if (module === "next/constants") return Object.keys(createRequire(root)("./build/project/stand-ins/constants.cjs"));
  const files = globSync("{client,worker}/api/**", { cwd: root }).filter((file) =>
    file.includes(`api/${module.slice(5) || "index"}.`),
  );
  const entries = files.flatMap((file) => parseSync(file, read(file)).module.staticExports.flatMap((it) => it.entries));
  return entries.filter(({ isType }) => !isType).map(({ exportName }) => exportName.name ?? "default");
}

const values = supportedIn(MODULE_SUPPORT)
  .filter((module) => module !== "next/font/local")
  .flatMap((module) => words(next.modules[module].values).map((name) => ({ module, name, id: `${module}#${name}` })));

test("every module, option, command and flag of Next.js is listed", () => {
  expect(Object.keys(next.modules).filter((name) => !supportOf(MODULE_SUPPORT, name))).toEqual([]);
  expect(next.options.filter((name) => !supportOf(OPTION_SUPPORT, name))).toEqual([]);
  const flags = Object.entries(next.commands).flatMap(([name, all]) =>
    [undefined, ...words(all)].map((flag) => [name, flag]),
  );
  expect(flags.filter(([name, flag]) => !supportOfCommand(name, flag))).toEqual([]);
});

test("every export of Next.js either exists or is listed as missing", () => {
  const wrong = values.filter(
    ({ module, name, id }) => exportsOf(module).includes(name) === Boolean(supportOf(EXPORT_SUPPORT, id)),
  );
  expect(wrong.map(({ id }) => id)).toEqual([]);
});

test("the commands and flags that are called supported exist", () => {
  const own = Object.entries(COMMANDS).flatMap(([name, { options = {} }]) => [
    name,
    ...Object.entries(options).flatMap(([flag, { short }]) => [`${name}:--${flag}`, `${name}:-${short}`]),
  ]);
  expect(supportedIn(COMMAND_SUPPORT).filter((name) => !own.includes(name))).toEqual(["*:--help", "*:-h"]);
});

test("whatever is called supported is used in a test", () => {
  const ignore = ["**/node_modules", "test/unit/compatibility.test.ts", "test/{bench,fixtures}"];
  const files = globSync("test/**/*.{ts,tsx,js,jsx,mjs}", { cwd: root, ignore }).map(read);
  const isUsed = (...patterns) => files.some((text) => patterns.every((pattern) => new RegExp(pattern).test(text)));
  const untested = [
    ...supportedIn(OPTION_SUPPORT).filter((name) => !isUsed(`\\b${name.split(".").at(-1)}"?\\s*[:(,]`)),
    ...supportedIn(MODULE_SUPPORT).filter((name) => !isUsed(`["']${name}["']`)),
    ...supportedIn(COMMAND_SUPPORT).filter((name) => !isUsed(`"${name.split(":").at(-1)}"`)),
    ...values
      .filter(
        ({ module, name, id }) =>
          name !== "default" && !supportOf(EXPORT_SUPPORT, id) && !isUsed(module, `\\b${name}\\b`),
      )
      .map(({ id }) => id),
  ];
  expect(untested).toEqual([]);
});
