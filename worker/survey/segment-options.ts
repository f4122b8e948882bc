import { cacheComponents, partialPrefetching } from "virtual:selvage/settings";
import { FOREVER } from "../../protocol/cache/life.ts";
import { DYNAMIC_MODES, FETCH_CACHE_MODES, type RouteOptions, SEGMENT_OPTIONS } from "../../protocol/cache/plan.ts";
import { type AppFile, configFilesOf } from "../routes/app-modules.ts";
import type { Route } from "../routes/targets.ts";

export type ConfigFile = Pick<AppFile, "path" | "exports">;

/** A fault in what a file exports. Its message says all, so no stack is shown. */
export class ExportError extends Error {
  override name = "ExportError";
}

/** As in Next.js, the options of a client component do not count: the server gets only references to them. */
function withoutClientOptions(file: ConfigFile): ConfigFile {
  const isClient = Object(file.exports.default).$$typeof === Symbol.for("react.client.reference");
  const isCounted = ([name, value]: [string, unknown]) =>
    !SEGMENT_OPTIONS.includes(name) || typeof value !== "function";
  return isClient ? { ...file, exports: Object.fromEntries(Object.entries(file.exports).filter(isCounted)) } : file;
}

/** The files of a route that may export segment options, parents first. */
export async function filesOf(route: Route): Promise<ConfigFile[]> {
  if (route.kind === "page") return configFilesOf((await route.load()).tree).map(withoutClientOptions);
  return [{ path: `app${route.id}`, exports: await route.load() }];
}

export function badExport({ path, exports }: ConfigFile, name: string, expected: string): ExportError {
  const found = JSON.stringify(exports[name]) ?? typeof exports[name];
  return new ExportError(`${path}: \`${name}\` is ${found}. It must be ${expected}.`);
}

function choice<Mode extends string>(file: ConfigFile, name: string, modes: readonly Mode[]): Mode | undefined {
  const value = file.exports[name];
  if (value === undefined || modes.includes(value as Mode)) return value as Mode | undefined;
  throw badExport(file, name, `one of ${modes.map((mode) => `"${mode}"`).join(", ")}`);
}

function revalidateOf(file: ConfigFile): number | undefined {
  const { revalidate } = file.exports;
  if (revalidate === undefined) return undefined;
  if (revalidate === false) return FOREVER;
  if (typeof revalidate === "number" && revalidate >= 0) return Math.min(revalidate, FOREVER);
  throw badExport(file, "revalidate", "false or a number of seconds, 0 or more");
}

const strengthOf = (mode: string | undefined) => ["only", "force"].indexOf(mode?.split("-")[0] ?? "");

/** The shortest `revalidate` wins, and the innermost `dynamic`. A `fetchCache` that guarantees more beats the rest. */
export function optionsOf(files: ConfigFile[]): RouteOptions {
  const options: RouteOptions = {};
  for (const file of files) {
    const dynamic = choice(file, "dynamic", DYNAMIC_MODES);
    if (dynamic) options.dynamic = dynamic;

    const revalidate = revalidateOf(file);
    if (revalidate !== undefined) options.revalidate = Math.min(revalidate, options.revalidate ?? FOREVER);

    const fetchCache = choice(file, "fetchCache", FETCH_CACHE_MODES);
    const [strength, held] = [strengthOf(fetchCache), strengthOf(options.fetchCache)];
    if (strength >= 0 && strength === held && fetchCache !== options.fetchCache) {
      throw badExport(file, "fetchCache", `"${options.fetchCache}", as in a layout above it, or be left out`);
    }
    if (fetchCache && strength >= held) options.fetchCache = fetchCache;
  }
  const runtime = files.findLast(({ exports }) => typeof exports.runtime === "string")?.exports.runtime as string;
  if (runtime?.endsWith("edge")) options.isEdge = true;
  return { ...options, ...partialOptionsOf(files) };
}

function partialOptionsOf(files: ConfigFile[]): RouteOptions {
  const valuesOf = (name: string) => files.map(({ exports }) => exports[name]).filter((value) => value !== undefined);
  for (const name of cacheComponents ? [] : ["instant", "ensureStatic", "prefetch"]) {
    const file = files.find(({ exports }) => ["string", "boolean", "object"].includes(typeof exports[name]));
    if (file)
      throw new ExportError(
        `${file.path}: \`${name}\` needs Cache Components. Remove it, or set cacheComponents in next.config.`,
      );
  }
  return {
    ...(valuesOf("instant")[0] === false && { mayBlock: true }),
    ...(valuesOf("ensureStatic").includes("navigation") && { mustBeWhole: true }),
    ...(valuesOf("prefetch").includes("force-disabled") && { refusesPrefetch: true }),
    ...((partialPrefetching || valuesOf("prefetch").includes("partial")) && { prefetchesPartly: true }),
  };
}

export async function loadOptions(route: Route): Promise<RouteOptions> {
  return optionsOf(await filesOf(route));
}
