import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type HeaderRule, placeholdersIn } from "../../../protocol/rules/destination.ts";
import { matchPath } from "../../../protocol/rules/match.ts";
import { readText } from "../../project/read-text.ts";

/** Writes `_headers`, which is the only way to put headers on the hashed files: they never reach the Worker. */
export function writeHeadersFile(assetsDir: string, ownFile: string, rules: HeaderRule[]): void {
  const folders = readdirSync(assetsDir, { recursive: true, encoding: "utf8" })
    .map((path) => `/${path.replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith("/_next/static"));
  const blocks = folders.map((folder) => {
    const headers = new Map(rules.filter((rule) => coversAll(rule, folder)).flatMap(constantHeaders));
    headers.set("cache-control", "public, max-age=31536000, immutable");
    // "!" drops what an earlier rule has set, which would otherwise be joined with the new value.
    return [`${folder}/*`, ...[...headers].map(([name, value]) => `  ! ${name}\n  ${name}: ${value}`)].join("\n");
  });
  const own = existsSync(ownFile) ? [readText(ownFile)] : [];
  writeFileSync(join(assetsDir, "_headers"), `${[...own, ...blocks].join("\n\n")}\n`);
}

function coversAll(rule: HeaderRule, folder: string): boolean {
  const samples = ["a.js", "b/c.css", "media/d.woff2"];
  return !rule.has?.length && !rule.missing?.length && samples.every((name) => matchPath(rule, `${folder}/${name}`));
}

function constantHeaders({ headers, names }: HeaderRule): [string, string][] {
  const MAX_LINE = 1900;
  return headers
    .filter(
      ({ key, value }) => value.length < MAX_LINE && !placeholdersIn(key + value).some((name) => names.includes(name)),
    )
    .map(({ key, value }) => [key.toLowerCase(), value]);
}
