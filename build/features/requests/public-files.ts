import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { joinPath } from "../../../protocol/path.ts";
import { spellPath } from "../../../protocol/rules/address.ts";
import { type Matcher, matchPath, spellingsOf } from "../../../protocol/rules/match.ts";
import { BuildError } from "../../messages/build-error.ts";

export interface PublicFile {
  source: string;
  segments: string[];
  size: number;
}

/** What could change the answer to a request for a public file. */
export interface Reach {
  basePath: string;
  /** The config rules that come before files. */
  rules: Matcher[];
  proxy: Matcher[];
  locales: string[];
}

const MAX_FILE_SIZE = 25 * 1024 * 1024;
const RESERVED = ["_next", "_selvage"];
/** Cloudflare reads these from the root of the assets, and never serves them. */
export const PLATFORM_FILES = ["_headers", "_redirects", ".assetsignore"];
/** Players and readers fetch these in ranges, which only the Worker can answer. */
const RANGED = /\.(mp4|m4[abv]|mov|webm|mkv|og[agv]|opus|mp3|aac|wav|flac|pdf|zip|pmtiles|parquet|sqlite)$/i;

/** `others` lie outside `public/`, and give way to a file in it that has their URL. */
export function scanPublicFiles(root: string, others: { file: string; segments: string[] }[] = []): PublicFile[] {
  const files: PublicFile[] = [];
  function walk(source: string, segments: string[], ancestors: string[]): void {
    const fail = (message: string) => new BuildError(`${relative(root, source)}: ${message}`);
    if (!existsSync(source))
      throw fail("this symbolic link leads nowhere, or back to itself. Remove it or correct it.");
    const stats = statSync(source);
    if (segments.length === 1 && RESERVED.includes(segments[0] ?? ""))
      throw fail("the runtime serves this path itself. Rename it.");
    if (stats.isDirectory()) {
      const real = realpathSync(source);
      if (ancestors.includes(real))
        throw fail("this symbolic link leads to a folder that holds it, which makes a loop. Remove it.");
      for (const name of readdirSync(source)) walk(join(source, name), [...segments, name], [...ancestors, real]);
    } else if (stats.size > MAX_FILE_SIZE) {
      throw fail(
        `this file has ${(stats.size / 1024 / 1024).toFixed(1)} MiB, and Cloudflare takes 25 MiB at most. Serve it from R2.`,
      );
    } else if (stats.isFile() && segments.at(-1) !== ".DS_Store" && !PLATFORM_FILES.includes(segments.join("/"))) {
      // macOS may store an accent as two code points, but links spell it as one.
      files.push({ source, segments: segments.map((name) => name.normalize()), size: stats.size });
    }
  }
  if (existsSync(join(root, "public"))) walk(join(root, "public"), [], [realpathSync(root)]);
  for (const { file, segments } of others) {
    if (!existsSync(join(root, "public", ...segments))) walk(join(root, file), segments, []);
  }
  return files;
}

/** A file that does not need the Worker sits at its own path, where Cloudflare serves it for free. */
export function needsWorker({ segments }: PublicFile, { basePath, rules, proxy, locales }: Reach): boolean {
  const path = spellPath(segments);
  const paths = (matcher: Matcher) => [
    path,
    ...(matcher.spellsLocale ? locales.map((locale) => `/${locale}${path}`) : []),
  ];
  return (
    RANGED.test(path) ||
    // The asset service would redirect a browser's spelling of this name to its own.
    path !== joinPath(segments) ||
    rules.some((rule) => paths(rule).some((one) => matchPath(rule, basePath + one))) ||
    proxy.some((matcher) =>
      paths(matcher)
        .flatMap(spellingsOf)
        .some((spelling) => matchPath(matcher, spelling)),
    )
  );
}
