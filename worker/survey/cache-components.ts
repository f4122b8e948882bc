import type { Survey } from "../../protocol/cache/prerender.ts";
import { joinPath } from "../../protocol/path.ts";
import { patternSegments } from "../../protocol/route-trie.ts";
import type { Route } from "../routes/targets.ts";
import { type ConfigFile, ExportError } from "./segment-options.ts";
import { fillPattern } from "./static-params.ts";

/** They are listed in the Worker's script. */
const MAX_FALLBACKS = 100;

const REPLACED: Record<string, string> = {
  dynamic: "Remove it: uncached data is dynamic already, and `await connection()` makes anything else so",
  revalidate: 'Use "use cache" with cacheLife()',
  fetchCache: 'Put the fetches that should be cached under "use cache"',
  dynamicParams: "Call notFound() for params that do not exist",
  runtime: "Remove it",
  experimental_ppr: "Remove it: every page is partly prerendered",
};

export function refuseOlderOptions(files: ConfigFile[], route: Route): void {
  for (const { path, exports } of files) {
    for (const [name, fix] of Object.entries(REPLACED)) {
      // The handlers that we make for metadata files say so.
      if (exports[name] === undefined || (route.kind === "handler" && name === "revalidate" && exports[name] === false))
        continue;
      throw new ExportError(`${path}: \`${name}\` cannot be exported when cacheComponents is on. ${fix}.`);
    }
  }
}

/**
 * The starts of a page's URLs for which a shell can be made while the params after them are open. There is one before
 * each param, for each listed value of those above it. A shell must know the params of its root layout.
 */
export function fallbacksOf(route: Route, listed: Record<string, unknown>[], file: string): Survey["fallbacks"] {
  if (route.kind !== "page") return [];
  const names = patternSegments(route.pattern);
  const depths = names.flatMap((name, depth) => (name.startsWith("[") ? [depth] : []));
  const starts = new Map<string, string[]>();
  for (const depth of depths.slice(route.root.split("/[").length - 1)) {
    for (const params of listed) {
      const segments = fillPattern(`/${names.slice(0, depth).join("/")}`, params, file);
      if (segments && starts.size < MAX_FALLBACKS) starts.set(joinPath(segments), segments);
    }
  }
  return [...starts.values()];
}
