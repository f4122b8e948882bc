import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { parse, type ParseError, printParseErrorCode } from "jsonc-parser";
import { isRecord } from "../../../protocol/json.ts";
import { BuildError } from "../../messages/build-error.ts";
import { readText } from "../read-text.ts";

/** The Wrangler config in this folder, by Wrangler's own order of preference. */
export function findWranglerFile(folder: string): string | undefined {
  return ["wrangler.json", "wrangler.jsonc", "wrangler.toml"].map((name) => join(folder, name)).find(existsSync);
}

export function readWranglerFile(path: string): Record<string, unknown> {
  const text = readText(path);
  if (!path.endsWith(".toml")) return parseJsonc(path, text);
  const toml = createRequire(import.meta.url)("smol-toml") as typeof import("smol-toml");
  try {
    return toml.parse(text);
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    const cause = error.message.split("\n")[0]!.replace(/^.*?: /, "");
    throw new BuildError(
      `${basename(path)}:${error.line}: this is not valid TOML (${cause}). Correct it and try again.`,
    );
  }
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
