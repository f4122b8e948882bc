import { parseUrlSegment } from "../../protocol/folder.ts";
import { isRecord, isStringArray } from "../../protocol/json.ts";
import { patternSegments } from "../../protocol/route-trie.ts";
import { badExport, type ConfigFile, ExportError } from "./segment-options.ts";

type Listed = Record<string, unknown>;

/** Calls each `generateStaticParams`, parents first: a child's once for every result of its parents. */
export async function listParams(generators: ConfigFile[]): Promise<Listed[]> {
  let listed: Listed[] = [{}];
  for (const file of generators) {
    const generate = file.exports.generateStaticParams;
    if (typeof generate !== "function") throw badExport(file, "generateStaticParams", "a function");
    const next: Listed[] = [];
    for (const params of listed) {
      const results: unknown = await generate({ params });
      if (!Array.isArray(results) || !results.every(isRecord)) {
        throw new ExportError(
          `${file.path}: generateStaticParams must return an array of objects, as in [{ id: "1" }].`,
        );
      }
      for (const result of results.length > 0 ? results : [{}]) next.push({ ...params, ...result });
    }
    listed = next;
  }
  return listed;
}

/** The values for the segments of `pattern`. Undefined if a param is missing. `file` is for messages. */
export function fillPattern(pattern: string, params: Listed, file: string): string[] | undefined {
  const segments: string[] = [];
  for (const segment of patternSegments(pattern).map(parseUrlSegment)) {
    if (segment.kind === "static") {
      segments.push(segment.text);
      continue;
    }
    if (!Object.hasOwn(params, segment.param)) return undefined;
    const value = params[segment.param];
    const isOptional = segment.kind === "optional-catch-all";
    const values = segment.kind === "dynamic" ? [value] : isOptional ? value || [] : value;
    if (!isStringArray(values) || !values.every((text) => text.isWellFormed())) {
      const expected = segment.kind === "dynamic" ? "a string" : "an array of strings";
      const found = JSON.stringify(value) ?? "undefined";
      throw new ExportError(
        `${file}: generateStaticParams gave ${found} for "${segment.param}". It must be ${expected}.`,
      );
    }
    const filled = values.filter((text) => text !== "");
    // No URL reaches the route with an empty param.
    if (filled.length === 0 && !isOptional) return undefined;
    segments.push(...filled);
  }
  return segments;
}
