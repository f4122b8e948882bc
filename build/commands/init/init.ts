import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { globSync } from "tinyglobby";
import { BuildError } from "../../messages/build-error.ts";
import { findSourceDir } from "../../project/project.ts";
import { readText } from "../../project/read-text.ts";
import { OUTPUT_FOLDER } from "../../project/required-config.ts";
import { findWranglerFile, parseJsonc } from "../../project/wrangler-file.ts";
import { TYPES_FILE } from "../../routes/route-types.ts";
import { check } from "../check/check.ts";
import { watchedPaths } from "./watched-paths.ts";
import { completeWranglerConfig } from "./wrangler-config.ts";

const IGNORED = [OUTPUT_FOLDER, ".wrangler", ".dev.vars*", TYPES_FILE];

/** Sets an app up for Wrangler. It touches no code of the app, and a second run changes nothing. */
export async function init(root: string): Promise<void> {
  findSourceDir(root);
  const file = findWranglerFile(root) ?? join(root, "wrangler.jsonc");
  if (file.endsWith(".toml")) {
    throw new BuildError(
      "wrangler.toml: init can edit only JSON. Rename this file, run `selvage init` again, and copy your bindings into the new wrangler.jsonc.",
    );
  }
  const options = { file, name: workerName(root), watched: watchedPaths(root), usesImages: usesImages(root) };
  update(file, (old) => {
    const { text, replaced } = completeWranglerConfig(old.trim() === "" ? "{}\n" : old, options);
    for (const change of replaced) console.log(`${basename(file)}: replaced a value that selvage needs; ${change}.`);
    return text;
  });
  update(join(root, ".gitignore"), addIgnores);
  await check(root);
  console.log("Run `npx wrangler dev` to try the app, and `npx wrangler deploy` to publish it.");
}

function update(path: string, edit: (text: string) => string): void {
  const old = existsSync(path) ? readText(path) : undefined;
  const text = edit(old ?? "");
  if (text !== old) writeFileSync(path, text);
  console.log(`${basename(path)}: ${old === undefined ? "created" : text === old ? "up to date" : "updated"}`);
}

function addIgnores(text: string): string {
  const present = text.split("\n").map((line) => line.trim().replace(/^\/|\/$/g, ""));
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const missing = IGNORED.filter((entry) => !present.includes(entry)).map((entry) => entry + newline);
  if (missing.length === 0) return text;
  return text + (text === "" || text.endsWith("\n") ? "" : newline) + missing.join("");
}

/** The build warns if this misses a use, such as one inside a package. */
function usesImages(root: string): boolean {
  const files = globSync("**/*.{js,jsx,mjs,ts,tsx,mdx}", {
    cwd: root,
    absolute: true,
    ignore: ["**/node_modules", "**/*.d.ts"],
  });
  return files.some((file) => /["']next\/(legacy\/)?image(\.js)?["']|remotePatterns/.test(readFileSync(file, "utf8")));
}

/** A Worker's name is a DNS label. */
function workerName(root: string): string {
  const manifest = join(root, "package.json");
  const { name } = existsSync(manifest) ? parseJsonc(manifest, readText(manifest)) : {};
  const label = (typeof name === "string" ? name : basename(root))
    .normalize("NFD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-");
  return label.slice(0, 54).replace(/^-|-$/g, "") || "app";
}
