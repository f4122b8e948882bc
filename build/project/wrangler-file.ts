import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { parse, type ParseError, printParseErrorCode } from "jsonc-parser";
import { isRecord } from "../../protocol/json.ts";
import { BuildError } from "../messages/build-error.ts";

/** The Wrangler config in this folder, by Wrangler's own order of preference. */
export function findWranglerFile(folder: string): string | undefined {
  return ["wrangler.json", "wrangler.jsonc", "wrangler.toml"].map((name) => join(folder, name)).find(existsSync);
}

export function parseJsonc(path: string, text: string): Record<string, unknown> {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
  const [first] = errors;
  if (first) {
    const line = text.slice(0, first.offset).split("\n").length;
    const cause = printParseErrorCode(first.error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    throw new BuildError(`${basename(path)}:${line}: this is not valid JSON (${cause}). Correct it and try again.`);
  }
  if (!isRecord(value)) throw new BuildError(`${basename(path)}: this file must hold one object. Put it in { }.`);
  return value;
}
