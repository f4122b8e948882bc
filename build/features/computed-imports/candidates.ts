// Finds the modules that a path with unknown parts may name.
import { existsSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, posix } from "node:path";
import { globSync } from "tinyglobby";
import { normalizePath } from "vite";
import { isRecord } from "../../../protocol/json.ts";
import { isInWorker, pathOnDisk, UNKNOWN } from "../../bundling/spelling.ts";
import { applyAliases, type ModuleSettings, treatmentOf } from "../../project/modules/module-settings.ts";
import {
  escapeRegExp,
  findPackage,
  manifestOf,
  owningPackage,
  packageOf,
} from "../../project/dependencies/packages.ts";
import type { Project } from "../../project/project.ts";

export const MAX_CANDIDATES = 10_000;
const BUNDLED = /\.([cm]?[jt]sx?|json|s?css|sass|png|jpe?g|gif|webp|avif|ico|bmp|svg|wasm)$/i;
const NEVER_IMPORTED = ["**/node_modules/**", "**/*.d.{ts,mts,cts}"];

export interface Candidate {
  requests: string[];
  /** What to import. */
  target: string;
}

export interface Search {
  project: Project;
  settings: ModuleSettings;
  importer: string;
}

const toRegExp = (pattern: string): RegExp => new RegExp(`^${escapeRegExp(pattern).replaceAll(UNKNOWN, "([^]*)")}$`);

function fill(pattern: string, parts: string[]): string {
  return pattern.split(UNKNOWN).reduce((text, literal, index) => text + (parts[index - 1] ?? "") + literal);
}

export function listModules({ settings, importer }: Search, folder: string, isDeep: boolean, query = ""): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const canBundle = (name: string) =>
    BUNDLED.test(name) || treatmentOf(settings, { file: `${folder}/${name}`, query, issuer: importer });
  return globSync(isDeep ? "**" : "*", { cwd: folder, ignore: NEVER_IMPORTED })
    .filter(canBundle)
    .sort();
}

/** `pattern` is `written`, made into an absolute path. */
function inFolder(search: Search, written: string, pattern: string, query: string): Candidate[] {
  const { extensions } = search.settings;
  const folder = pattern.slice(
    0,
    pattern.lastIndexOf("/", pattern.includes(UNKNOWN) ? pattern.indexOf(UNKNOWN) : undefined),
  );
  const regExp = toRegExp(pattern);
  const rank = (name: string) =>
    extensions.indexOf(extname(name)) + (/(^|\/)index\.\w+$/.test(name) ? extensions.length : 0);
  const isDeep = pattern.includes(UNKNOWN) || existsSync(pattern);
  return listModules(search, folder, isDeep, query)
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((name) => {
      const path = `${folder}/${name}`;
      const stem = extensions.includes(extname(name)) ? path.slice(0, -extname(name).length) : path;
      const spellings = [...new Set([path, stem, stem === path ? path : stem.replace(/\/index$/, "")])];
      const matches = spellings.map((spelling) => regExp.exec(spelling)).filter((match) => match !== null);
      const requests = matches.map((match) => fill(written, match.slice(1)) + query);
      return requests.length > 0 ? [{ requests, target: path + query }] : [];
    });
}

const leavesOf = (value: unknown): string[] =>
  typeof value === "string" ? [value] : Object.values(Object(value)).flatMap(leavesOf);

/** The names that the `exports` or `imports` of the package in `folder` offer. */
function offeredNames(search: Search, folder: string, map: Record<string, unknown>): string[] {
  return Object.entries(map).flatMap(([key, value]) => {
    if (!key.includes("*")) return value === null || key.endsWith("/") ? [] : [key];
    const patterns = leavesOf(value).map((target) => posix.join(folder, target).replace("*", UNKNOWN));
    return patterns.flatMap((pattern) =>
      inFolder(search, key.replace("*", UNKNOWN), pattern, "").map(({ requests }) => requests[0]!),
    );
  });
}

function inPackage(search: Search, written: string, pattern: string, query: string): Candidate[] {
  const isOwn = pattern.startsWith("#");
  const name = isOwn ? "" : packageOf(pattern);
  const folder = isOwn
    ? (owningPackage(search.importer)?.folder ?? search.project.root)
    : !name.includes(UNKNOWN) && findPackage(name, dirname(search.importer));
  if (!folder) return [];
  const map = manifestOf(folder)[isOwn ? "imports" : "exports"];
  if (!isRecord(map)) return inFolder(search, written, folder + pattern.slice(name.length), query);
  const regExp = toRegExp(pattern);
  return [...new Set(offeredNames(search, folder, map))].flatMap((key) => {
    const target = key.replace(/^\./, name);
    const match = regExp.exec(target);
    return match ? [{ requests: [fill(written, match.slice(1)) + query], target: target + query }] : [];
  });
}

/** Undefined if the spelling says too little to look anywhere. */
export function findCandidates(search: Search, spelling: string): Candidate[] | undefined {
  const { project, settings, importer } = search;
  const [written = "", query = ""] = spelling.split(/(?=\?)/);
  if (written.startsWith(UNKNOWN) || query.includes(UNKNOWN)) return undefined;
  if (!spelling.includes(UNKNOWN) && !isInWorker(written)) return [{ requests: [spelling], target: spelling }];
  if (isInWorker(written)) return inFolder(search, written, pathOnDisk(project.root, written), query);
  if (written.startsWith(".")) return inFolder(search, written, posix.join(posix.dirname(importer), written), query);

  const configured = owningPackage(importer) ? [] : (project.tsconfig?.match?.(written) ?? []);
  for (const pattern of [...applyAliases(settings.aliases, written, importer), ...configured, written]) {
    if (!pattern || (pattern === written && isAbsolute(pattern))) continue;
    const found = (isAbsolute(pattern) ? inFolder : inPackage)(search, written, normalizePath(pattern), query);
    if (found.length > 0) return found;
  }
  return undefined;
}
