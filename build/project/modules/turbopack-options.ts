import { readFileSync } from "node:fs";
import { basename, extname, join, relative } from "node:path";
import picomatch from "picomatch";
import { isRecord } from "../../../protocol/json.ts";
import type { Mode } from "../env-files.ts";
import { normalizePath } from "../normalize-path.ts";
import { owningPackage } from "../dependencies/packages.ts";
import type { AppConfig } from "../project.ts";
import {
  type Alias,
  type Loader,
  type ModuleSettings,
  type Subject,
  type Target,
  type Treatment,
  wildcardAlias,
} from "./module-settings.ts";

const EXTENSIONS = [".tsx", ".ts", ".jsx", ".js", ".mjs", ".json"];
const TYPES_BY_EXTENSION: Record<string, string> = {
  ".ts": "typescript",
  ".json": "json",
  ".css": "css",
  ".scss": "css",
  ".sass": "css",
};

type Options = AppConfig["turbopack"];

interface Candidate extends Subject {
  /** From the project's root. */
  path: string;
  /** Such as "browser" and "production". */
  traits: string[];
}

const globMatcher = (glob: string) => {
  const isMatch = picomatch(glob.replace(/^\.\//, ""), { dot: true });
  return (path: string) => isMatch(glob.includes("/") ? path : basename(path));
};

function holds(condition: unknown, subject: Candidate): boolean {
  if (typeof condition === "string") return subject.traits.includes(condition);
  if (!isRecord(condition)) return true;
  const { all, any, not, path, query, content } = condition;
  const each = (inner: unknown) => holds(inner, subject);
  return (
    (!Array.isArray(all) || all.every(each)) &&
    (!Array.isArray(any) || any.some(each)) &&
    (not === undefined || !each(not)) &&
    (path === undefined ||
      (path instanceof RegExp ? path.test(subject.path) : globMatcher(String(path))(subject.path))) &&
    (query === undefined || (query instanceof RegExp ? query.test(subject.query) : query === subject.query)) &&
    (!(content instanceof RegExp) || content.test(readFileSync(subject.file, "utf8")))
  );
}

/** The type of a module that a rule's `as` gives this name. */
export const typeOfName = (name: string): string | undefined => TYPES_BY_EXTENSION[extname(name)];

function compileRules(root: string, { rules: written }: Options, traits: string[]): ModuleSettings["rules"] {
  const rules = Object.entries(written).flatMap(([glob, entry]) => {
    const items = [entry].flat();
    const bare = items.filter((item) => typeof item === "string" || "loader" in item);
    const whole = items.filter((item) => typeof item !== "string" && "loaders" in item);
    const all: typeof whole = bare.length > 0 ? [{ loaders: bare }, ...whole] : whole;
    return all.map((rule) => ({ ...rule, matches: globMatcher(glob) }));
  });

  function treat(subject: Subject): Treatment | undefined {
    const path = normalizePath(relative(root, subject.file));
    const candidate = { ...subject, path, traits: owningPackage(subject.file) ? [...traits, "foreign"] : traits };
    const loaders: Loader[] = [];
    const left = new Set(rules);
    // A rule that renames the file starts the search again, under the new name.
    for (let rule; (rule = [...left].find((it) => it.matches(candidate.path) && holds(it.condition, candidate)));) {
      left.delete(rule);
      loaders.unshift(...rule.loaders);
      if (rule.type) return { loaders, type: rule.type };
      const suffix = rule.as?.replace(/^\*/, "") ?? "";
      if (!candidate.path.endsWith(suffix)) candidate.path += suffix;
    }
    return left.size < rules.length ? { loaders, type: typeOfName(candidate.path) } : undefined;
  }
  return rules.length > 0 ? [treat] : [];
}

function compileAliases(root: string, { resolveAlias }: Options, isBrowser: boolean): Alias[] {
  return Object.entries(resolveAlias).map(([key, written]) => {
    const chosen = isRecord(written) ? ((isBrowser ? written.browser : undefined) ?? written.default) : written;
    const targets = [(chosen ?? []) as Target | Target[]].flat();
    return wildcardAlias(
      key,
      targets.map((target) => (target && target.startsWith(".") ? normalizePath(join(root, target)) : target)),
    );
  });
}

export function readTurbopackOptions(root: string, config: AppConfig, mode: Mode, isBrowser: boolean): ModuleSettings {
  return {
    aliases: compileAliases(root, config.turbopack, isBrowser),
    fallbacks: [],
    extensions: config.turbopack.resolveExtensions ?? EXTENSIONS,
    rules: compileRules(root, config.turbopack, [mode, isBrowser ? "browser" : "node"]),
    defines: {},
    provides: {},
    externals: [],
    preparations: [],
  };
}
