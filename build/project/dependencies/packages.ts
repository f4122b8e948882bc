import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { isRecord, parseJson } from "../../../protocol/json.ts";
import { normalizePath } from "../normalize-path.ts";
import { readText } from "../read-text.ts";

/** The package that a bare import names. */
export const packageOf = (source: string): string => source.split("/", source.startsWith("@") ? 2 : 1).join("/");

/** The installed package that holds a file. */
export function owningPackage(path: string): { name: string; folder: string } | undefined {
  const [folder, name] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)(?=\/)/.exec(path) ?? [];
  return folder && name ? { name, folder } : undefined;
}

/** The real folder of a package, as code in the folder `from` finds it. */
export function findPackage(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return normalizePath(realpathSync(folder));
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

/** A package's package.json. Empty if it has none that can be read. */
export function manifestOf(folder: string): Record<string, unknown> {
  const path = join(folder, "package.json");
  const manifest = existsSync(path) ? parseJson(readText(path)) : undefined;
  return isRecord(manifest) ? manifest : {};
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Matches the paths of the files of these packages. */
export const filesOfPackages = (names: string[]): RegExp =>
  new RegExp(`/node_modules/(${names.map(escapeRegExp).join("|")})/(?!node_modules/)`);
