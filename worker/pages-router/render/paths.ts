import { i18n } from "virtual:selvage/settings";
import { parseUrlSegment } from "../../../protocol/folder.ts";
import { isRecord, isStringArray } from "../../../protocol/json.ts";
import { findLocale, splitLocale } from "../../../protocol/pages/locales.ts";
import { splitPath } from "../../../protocol/path.ts";
import { buildTrie, matchTrie, patternSegments } from "../../../protocol/route-trie.ts";
import { type LoadedPage, loadPage, pageError } from "./load.ts";

interface ListedPath {
  segments: string[];
  locale: string | undefined;
}

interface Description {
  dynamicReason?: string;
  /** Absent for a page with params and without data, which has one shell for all its paths. */
  paths?: ListedPath[];
  fallback?: boolean | "blocking";
}

export async function describePage(pattern: string): Promise<Description> {
  const page = await loadPage(pattern);
  if (page.mode === "server") return { dynamicReason: "getServerSideProps" };
  if (page.mode === "initial") return { dynamicReason: "getInitialProps" };
  if (pattern.includes("/[")) return page.mode === "none" ? {} : listPaths(page, pattern);
  if (page.getStaticPaths) throw pageError(page.file, "getStaticPaths is for routes with params. Remove it.");
  const segments = splitPath(pattern) ?? patternSegments(pattern);
  return { paths: (i18n?.locales ?? [undefined]).map((locale) => ({ locale, segments })) };
}

export async function listPaths(
  { file, getStaticPaths }: LoadedPage,
  pattern: string,
): Promise<Required<Omit<Description, "dynamicReason">>> {
  if (!getStaticPaths)
    throw pageError(file, "a page with params and getStaticProps also needs getStaticPaths. Add it.");
  const result = await getStaticPaths({ locales: i18n?.locales, defaultLocale: i18n?.defaultLocale });
  const { paths, fallback } = isRecord(result) ? result : ({} as Record<string, unknown>);
  if (!Array.isArray(paths) || (typeof fallback !== "boolean" && fallback !== "blocking")) {
    throw pageError(file, 'getStaticPaths must return { paths: [...], fallback: true, false or "blocking" }.');
  }
  const trie = buildTrie([{ pattern }]);
  const listed = paths.map((item: unknown): ListedPath => {
    const { params, locale: named } = isRecord(item) ? item : ({} as Record<string, unknown>);
    const [prefix, path] = typeof item === "string" ? splitLocale(i18n, item) : [];
    const segments = path ? splitPath(path) : isRecord(params) ? fill(pattern, params) : undefined;
    const locale = i18n && findLocale(i18n, prefix ?? (named as string | undefined) ?? i18n.defaultLocale);
    if (i18n && !locale)
      throw pageError(
        file,
        `getStaticPaths gave the locale ${JSON.stringify(named)}, which i18n.locales lacks. Add it there.`,
      );
    if (segments && matchTrie(trie, segments)) return { segments, locale };
    throw pageError(
      file,
      `getStaticPaths gave ${JSON.stringify(item)}, which does not fit ${pattern}. Give a matching path, or { params } with a string for each [param] and an array for each [...param].`,
    );
  });
  return { paths: listed, fallback };
}

function fill(pattern: string, params: Record<string, unknown>): string[] | undefined {
  const segments = patternSegments(pattern)
    .map(parseUrlSegment)
    .flatMap((segment): unknown[] => {
      if (segment.kind === "static") return [segment.text];
      const value = params[segment.param];
      if (segment.kind === "dynamic") return [value];
      return Array.isArray(value) ? value : !value && segment.kind === "optional-catch-all" ? [] : [undefined];
    });
  return isStringArray(segments) ? segments.filter((text) => text !== "") : undefined;
}
