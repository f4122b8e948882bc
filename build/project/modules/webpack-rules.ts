// The `module.rules` of a webpack config.
import { isRecord } from "../../../protocol/json.ts";
import type { Loader, ModuleSettings, Subject, Treatment } from "./module-settings.ts";
import { typeOfName } from "./turbopack-options.ts";

export type WebpackRule = Record<string, unknown>;

/** Stands for the compiler of Next.js in `defaultLoaders`. Ours runs after every rule anyway. */
export const BUILT_IN_LOADER = "next-swc-loader";
/** These ask for webpack's own output, and mean what a module type does. */
const ASSET_LOADER = /(^|[\\/])(file|url)-loader([\\/?]|$)/;
/** Stylesheets and scripts need no loader here. */
const NEEDLESS_LOADER = /(^|[\\/])(next-[\w-]+|style|css|postcss|sass)-loader([\\/?]|$)|mini-css-extract-plugin/;
const TYPES: Record<string, string> = {
  asset: "asset",
  "asset/resource": "asset",
  "asset/inline": "inline",
  "asset/source": "text",
  "asset/bytes": "bytes",
  json: "json",
};

function holds(condition: unknown, text: string): boolean {
  if (typeof condition === "string") return text.startsWith(condition);
  if (condition instanceof RegExp) return text.search(condition) >= 0;
  if (typeof condition === "function") return Boolean(condition(text));
  if (Array.isArray(condition)) return condition.some((inner) => holds(inner, text));
  if (!isRecord(condition)) return true;
  const { and, or, not } = condition;
  return (
    (!Array.isArray(and) || and.every((inner) => holds(inner, text))) && holds(or, text) && !(not && holds(not, text))
  );
}

function applies(rule: WebpackRule, { file, query, issuer }: Subject): boolean {
  return (
    [rule.test, rule.include, rule.resource].every((condition) => holds(condition, file)) &&
    !(rule.exclude && holds(rule.exclude, file)) &&
    holds(rule.resourceQuery, query) &&
    holds(rule.issuer, issuer) &&
    holds(rule.dependency, "esm")
  );
}

const listOf = (rules: unknown): WebpackRule[] => (Array.isArray(rules) ? rules.filter(isRecord) : []);

function matching(rule: WebpackRule, subject: Subject): WebpackRule[] {
  if (!applies(rule, subject)) return [];
  const first = listOf(rule.oneOf).find((choice) => applies(choice, subject));
  return [rule, ...[...listOf(rule.rules), ...(first ? [first] : [])].flatMap((inner) => matching(inner, subject))];
}

function loadersOf({ use, loader, options }: WebpackRule, { file, query, issuer }: Subject): Loader[] {
  const info = { resource: file + query, realResource: file, resourceQuery: query, issuer };
  const written = loader ? { loader, options } : typeof use === "function" ? use(info) : use;
  return [written].flat().filter(Boolean);
}

export const nameOfLoader = (loader: Loader): string => (typeof loader === "string" ? loader : loader.loader);

/** Leaves out the loaders whose work the build does by itself. Undefined if nothing is left to do. */
export function simplify(all: Loader[], type: string | undefined): Treatment | undefined {
  const isAsset = (loader: Loader) => ASSET_LOADER.test(nameOfLoader(loader));
  const loaders = all.filter((loader) => !isAsset(loader) && !NEEDLESS_LOADER.test(nameOfLoader(loader)));
  if (all.some(isAsset)) return { loaders: [], type: "asset" };
  return loaders.length > 0 || type ? { loaders, type } : undefined;
}

export function compileWebpackRules(rules: unknown): ModuleSettings["rules"][number] {
  const stage = ({ enforce }: WebpackRule): number => (enforce === "post" ? 0 : enforce === "pre" ? 2 : 1);
  return (subject) => {
    const found = listOf(rules).flatMap((rule) => matching(rule, subject));
    const written = found.findLast((rule) => rule.type)?.type;
    const loaders = found.toSorted((a, b) => stage(a) - stage(b)).flatMap((rule) => loadersOf(rule, subject));
    const treatment = simplify(loaders, TYPES[String(written)]);
    return treatment && !written ? { ...treatment, type: treatment.type ?? typeOfName(subject.file) } : treatment;
  };
}
