// Records the public names of Next.js: `node scripts/next-api/record.js <folder of the next package>`.
// The tests hold selvage to that list, and the types of options and fonts are made from the same facts.
import { execFileSync } from "node:child_process";
import { existsSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { format } from "prettier";
import { parseSync } from "rolldown/utils";
import { fontTypes } from "./font-types.js";
import { optionTypes, shapeOf } from "./option-types.js";

const NESTED = ["experimental", "compiler", "turbopack", "images"];
const NO_MODULES = /^(dist|node_modules|image-types|navigation-types|types)\//;
/** Loading these throws or starts something, and the build makes their exports for each app. */
const UNLOADABLE = /^next(\/(font|root-params|types|client|experimental|jest|babel)\b|$)/;

if (!process.argv[2]) throw new Error("Name the folder of an installed `next` package.");
const next = resolve(process.argv[2]);
const require = createRequire(join(next, "package.json"));

function declaredNames(file, seen = []) {
  const { staticExports } = parseSync(file, readFileSync(file, "utf8")).module;
  return staticExports
    .flatMap(({ entries }) => entries)
    .flatMap(({ exportName, moduleRequest }) => {
      if (exportName.kind !== "None") return exportName.name ?? "default";
      const base = resolve(dirname(file), moduleRequest.value.replace(/^next\//, `${next}/`));
      // Otherwise it is the file of another package.
      const own = [`${base}.d.ts`, `${base}/index.d.ts`].find(existsSync);
      return own && !seen.includes(own) ? declaredNames(own, [...seen, file]).filter((name) => name !== "default") : [];
    });
}

function describeModule(file) {
  const name = `next/${file}`.replace(/(\/index)?\.d\.ts$/, "");
  const names = name === "next/font/google" ? [] : [...new Set(declaredNames(join(next, file)))].sort();
  const loaded = UNLOADABLE.test(name) ? {} : require(name);
  const isValue = (it) => it === "default" || it in loaded;
  return [name, { values: names.filter(isValue).join(" "), types: names.filter((it) => !isValue(it)).join(" ") }];
}

const help = (...command) =>
  execFileSync(process.execPath, [join(next, "dist/bin/next"), ...command, "--help"], { encoding: "utf8" });
const listed = (text, heading) =>
  (text.split(`${heading}:\n`)[1] ?? "").split("\n\n")[0].match(/(?<=^ {2})\S.*?(?= {2}|$)/gm) ?? [];
const flagsOf = (command) => listed(help(command), "Options").flatMap((line) => line.match(/(?<![\w<[-])--?[\w-]+/g));

const { configSchema } = require("next/dist/server/config-schema");
const options = Object.entries(shapeOf(configSchema)).flatMap(([name, schema]) =>
  NESTED.includes(name) ? Object.keys(shapeOf(schema)).map((inner) => `${name}.${inner}`) : name,
);
const files = globSync("**/*.d.ts", { cwd: next, exclude: (path) => NO_MODULES.test(`${path}/`) });
const commands = listed(help(), "Commands").map((line) => line.split(" ")[0]);
const api = {
  version: require("next/package.json").version,
  modules: Object.fromEntries(files.sort().map(describeModule)),
  options: options.sort(),
  commands: Object.fromEntries(commands.map((name) => [name, flagsOf(name).join(" ")])),
};

for (const [path, text] of [
  ["test/fixtures/next-api.json", JSON.stringify(api)],
  ["types/options.d.ts", optionTypes(configSchema)],
]) {
  const url = new URL(`../../${path}`, import.meta.url);
  writeFileSync(url, await format(text, { filepath: path, printWidth: 120 }));
}
const fonts = require("next/dist/compiled/@next/font/dist/google/font-data.json");
writeFileSync(new URL("../../types/google-fonts.d.ts", import.meta.url), fontTypes(fonts));
