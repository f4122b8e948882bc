import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { globSync } from "tinyglobby";
import { hasOwnSteps, readBuildScript } from "../../project/build-script.ts";
import { readManifest } from "../../project/dependencies/manifest.ts";
import { packageManagerOf } from "../../project/dependencies/package-manager.ts";
import { findPackage, manifestOf } from "../../project/dependencies/packages.ts";
import { findSourceDir } from "../../project/project.ts";
import { readText } from "../../project/read-text.ts";
import { OUTPUT_FOLDER, SCRIPTS_FLAG } from "../../project/wrangler/required-config.ts";
import { findWranglerFile, readWranglerFile } from "../../project/wrangler/wrangler-file.ts";
import { TYPES_FILE } from "../../routes/route-types.ts";
import { check } from "../check/check.ts";
import { setAside, setLeftoverFilesAside } from "./leftovers.ts";
import { completeScripts } from "./scripts.ts";
import { watchedPaths } from "./watched-paths.ts";
import { completeWranglerConfig } from "./wrangler-config.ts";

const IGNORED = [OUTPUT_FOLDER, ".wrangler", ".dev.vars*", TYPES_FILE];

/** Sets an app up for Wrangler. It touches no code of the app, and a second run changes nothing. */
export async function init(root: string): Promise<void> {
  findSourceDir(root);
  const manifest = readManifest(root);
  const { exec } = packageManagerOf(root);
  const found = findWranglerFile(root);
  const toml = found?.endsWith(".toml") ? found : undefined;
  const file = found && !toml ? found : join(root, "wrangler.jsonc");
  const options = {
    file,
    name: workerName(root, manifest.name),
    watched: watchedPaths(root),
    usesImages: usesImages(root, manifest),
    buildCommand: `${exec} selvage build${keepsBuildScript(root, manifest) ? ` ${SCRIPTS_FLAG}` : ""}${wantsTypeCheck(root) ? " --typecheck-deploys" : ""}`,
  };
  update(file, (old) => completeWranglerConfig(toml ? tomlAsJson(toml) : old, options));
  if (toml) console.log(`wrangler.toml: its settings are now in wrangler.jsonc. It is kept as ${setAside(toml)}.`);
  const manifestFile = join(root, "package.json");
  if (existsSync(manifestFile)) update(manifestFile, (old) => completeScripts(manifestFile, old, file));
  update(join(root, ".gitignore"), (old) => ({ text: addIgnores(old), notes: [] }));
  setLeftoverFilesAside(root);
  await check(root, "source");
  console.log(`Run \`${exec} wrangler dev\` to try the app, and \`${exec} wrangler deploy\` to publish it.`);
}

function update(path: string, edit: (text: string) => { text: string; notes: string[] }): void {
  const old = existsSync(path) ? readText(path) : undefined;
  const { text, notes } = edit(old ?? "");
  // Neither Wrangler nor git reads UTF-16.
  const isSame = text === old && !readFileSync(path).includes(0);
  if (!isSame) writeFileSync(path, text);
  for (const note of [...notes, old === undefined ? "created" : isSame ? "up to date" : "updated"])
    console.log(`${basename(path)}: ${note}`);
}

/** Only JSON can be edited without harm to its layout. The comments come along, at the top. */
function tomlAsJson(path: string): string {
  const comments = [...readText(path).matchAll(/^\s*#(.*)/gm)].map(([, text]) => `//${text}\n`);
  return `${comments.join("")}${JSON.stringify(readWranglerFile(path), undefined, 2)}\n`;
}

function keepsBuildScript(root: string, { scripts }: Record<string, unknown>): boolean {
  const script = readBuildScript(root);
  if (!script && Object(scripts).build) {
    console.log(
      "package.json: the build script does not call `next build` itself, so Wrangler does not run it. If the app needs its steps, add them to `build.command` in the Wrangler config.",
    );
  }
  if (!script) return false;
  for (const step of [...script.before, ...script.after]) console.log(`package.json: each deploy runs \`${step}\``);
  for (const step of script.leftOut)
    console.log(`package.json: \`${step}\` will not run, because it needs files in .next/ that only Next.js writes.`);
  return hasOwnSteps(script);
}

/** `next build` stops on a type error, unless the config says otherwise. The build sees a value that is computed. */
function wantsTypeCheck(root: string): boolean {
  const configs = globSync("next.config.*", { cwd: root, absolute: true });
  const isOff = configs.some((file) =>
    /^(?!\s*\/\/).*\bignoreBuildErrors"?\s*:\s*true\b/m.test(readFileSync(file, "utf8")),
  );
  return !isOff && existsSync(join(root, "tsconfig.json"));
}

function addIgnores(text: string): string {
  const present = text.split("\n").map((line) => line.trim().replace(/^\/|\/$/g, ""));
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const missing = IGNORED.filter((entry) => !present.includes(entry)).map((entry) => entry + newline);
  if (missing.length === 0) return text;
  return text + (text === "" || text.endsWith("\n") ? "" : newline) + missing.join("");
}

/** In the app, or in a package that is made for Next.js, such as a theme. The build warns if this misses a use. */
function usesImages(root: string, { dependencies }: Record<string, unknown>): boolean {
  const themes = Object.keys(Object(dependencies))
    .flatMap((name) => findPackage(name, root) ?? [])
    .filter((folder) => Object(manifestOf(folder).peerDependencies).next);
  const holds = (folder: string, pattern: RegExp) =>
    globSync("**/*.{js,jsx,mjs,ts,tsx,mdx}", {
      cwd: folder,
      absolute: true,
      ignore: ["**/node_modules", "**/*.d.ts"],
    }).some((file) => pattern.test(readFileSync(file, "utf8")));
  const image = /["']next\/(legacy\/)?image(\.js)?["']/;
  return holds(root, new RegExp(`${image.source}|remotePatterns`)) || themes.some((folder) => holds(folder, image));
}

/** A Worker's name is a DNS label. */
function workerName(root: string, name: unknown): string {
  const label = (typeof name === "string" ? name : basename(root))
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-");
  return label.slice(0, 54).replace(/^-|-$/g, "") || "app";
}
