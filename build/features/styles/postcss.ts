import { existsSync } from "node:fs";
import { join } from "node:path";
import { isRecord } from "../../../protocol/json.ts";
import { readText } from "../../project/read-text.ts";
import { parseJsonc } from "../../project/wrangler/wrangler-file.ts";
import { BuildError } from "../../messages/build-error.ts";

const NAMES = [
  ...["js", "mjs", "cjs", "ts", "mts", "json"].map((extension) => `postcss.config.${extension}`),
  ".postcssrc.json",
  ".postcssrc.js",
  ".postcssrc",
  "package.json",
];

/** Next.js also takes plugins as a list of names, which Vite's own loader refuses. */
export async function loadPostcssPlugins(root: string): Promise<unknown[]> {
  const name = NAMES.find((candidate) => existsSync(join(root, candidate)));
  if (!name) return [];
  const path = join(root, name);
  const json = /(json|rc)$/.test(name) ? parseJsonc(path, readText(path)) : undefined;
  if (name === "package.json" && !json?.postcss) return [];

  const jiti = (await import("jiti")).createJiti(path, { fsCache: false });
  try {
    const config = json ? (json.postcss ?? json) : await jiti.import(path, { default: true });
    if (!isRecord(config)) throw new Error("it must export an object with `plugins`");
    const entries: unknown[] = Array.isArray(config.plugins) ? config.plugins : Object.entries(config.plugins ?? {});
    const plugins = [];
    for (const entry of entries) {
      const [plugin, options] = Array.isArray(entry) ? entry : [entry];
      if (!plugin || options === false) continue;
      const create = typeof plugin === "string" ? await jiti.import(plugin, { default: true }) : undefined;
      plugins.push(typeof create === "function" ? create(isRecord(options) ? options : undefined) : (create ?? plugin));
    }
    return plugins;
  } catch (error) {
    const cause = (error as Error).message.split("\nRequire stack")[0];
    throw new BuildError(
      `${name} could not be loaded: ${cause}\nCorrect the file, or install the plugins that it names.`,
    );
  }
}
