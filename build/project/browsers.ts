import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../messages/build-error.ts";
import type { Mode } from "./env-files.ts";
import { readManifest } from "./dependencies/manifest.ts";

/** The oldest version of each browser that the app is built for. */
export type Browsers = Record<string, string>;

/** Those that Next.js supports. */
const USUAL: Browsers = { chrome: "111", edge: "111", firefox: "111", safari: "16.4" };
/** The first that run modules with a top-level `await`, which the router is. */
const OLDEST: Browsers = { chrome: "89", edge: "89", firefox: "89", safari: "15", ios: "15", opera: "75" };
const ENGINES: Record<string, string | undefined> = { ios_saf: "ios", and_chr: "chrome", and_ff: "firefox" };

const byVersion = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });

/** Reads the app's browserslist, if it has one. */
export async function readBrowsers(root: string, mode: Mode): Promise<Browsers> {
  const hasFile = [".browserslistrc", "browserslist"].some((name) => existsSync(join(root, name)));
  if (!hasFile && !readManifest(root).browserslist) return USUAL;
  const { default: browserslist } = await import("browserslist");
  const browsers: Browsers = {};
  try {
    const queries = browserslist.loadConfig({ path: root, env: mode });
    for (const entry of queries ? browserslist(queries, { path: root }) : []) {
      const [name = "", version = ""] = entry.split(/[ -]/);
      const engine = ENGINES[name] ?? name;
      if (!OLDEST[engine] || !/^\d/.test(version)) continue;
      browsers[engine] = [version, browsers[engine] ?? version].sort(byVersion)[0]!;
    }
  } catch (error) {
    throw new BuildError(`The app's browserslist cannot be read: ${(error as Error).message} Correct it.`);
  }
  return Object.keys(browsers).length > 0 ? browsers : USUAL;
}

/** What the bundler calls them. Left alone, browsers get the syntax that selvage's own client is written in. */
export const scriptTargets = (browsers: Browsers): string[] =>
  browsers === USUAL
    ? ["es2022"]
    : Object.entries(browsers).map(([name, version]) => name + [version, OLDEST[name]!].sort(byVersion)[1]);
