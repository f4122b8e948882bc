// Calls the `webpack` function of next.config with a config in the shape that Next.js passes, and reads what it changed.
import { join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isRecord, isStringArray } from "../../../protocol/json.ts";
import { BuildError } from "../../messages/build-error.ts";
import type { Site } from "../project.ts";
import { type Alias, type ModuleSettings, type Target, wildcardAlias } from "./module-settings.ts";
import { applyWebpackPlugins, webpackStandIn } from "./webpack-plugins.ts";
import { BUILT_IN_LOADER, compileWebpackRules } from "./webpack-rules.ts";

export type WebpackFunction = (config: object, options: object) => unknown;
type Fields = Record<string, unknown>;

/** These are read below, or only tune webpack's speed, chunks and reports. */
const UNDERSTOOD =
  /^(plugins|externals|cache|snapshot|devtool|stats|performance|ignoreWarnings|infrastructureLogging|watchOptions|parallelism|(optimization|experiments)\.\w+|module\.(rules|noParse|\w+Critical)|output\.(webassemblyModuleFilename|environment|hashFunction)|resolve\.(alias|fallback|extensions|extensionAlias|modules|symlinks|fullySpecified))$/;

function startingConfig({ root, sourceDir, mode }: Site, isServer: boolean): Fields {
  const images = {
    test: /\.(png|jpg|jpeg|gif|webp|avif|ico|bmp|svg)$/i,
    loader: "next-image-loader",
    issuer: { not: /\.(css|scss|sass)$/ },
    dependency: { not: ["url"] },
    resourceQuery: { not: [/__next_metadata__/] },
    options: {},
  };
  const alias = { "private-next-root-dir": root, "private-next-app-dir": join(sourceDir, "app") };
  const extensions = [".js", ".mjs", ".tsx", ".ts", ".jsx", ".json", ".wasm"];
  return {
    name: isServer ? "server" : "client",
    mode,
    context: root,
    target: isServer ? "node" : "web",
    entry: noEntries,
    externals: [],
    output: { path: join(root, ".next"), publicPath: "/_next/", environment: {} },
    resolve: {
      alias,
      fallback: {},
      extensions,
      extensionAlias: {},
      modules: ["node_modules"],
      mainFields: [],
      conditionNames: [],
      plugins: [],
    },
    resolveLoader: { alias: {}, modules: ["node_modules"] },
    module: { rules: [{ oneOf: [] }, images], parser: {}, generator: {} },
    plugins: [],
    optimization: { minimizer: [], splitChunks: { cacheGroups: {} } },
    experiments: {},
    watchOptions: { ignored: [] },
    snapshot: {},
    infrastructureLogging: {},
  };
}

const noEntries = async (): Promise<object> => ({});
const fieldsOf = (value: unknown): Fields => (isRecord(value) ? value : {});

function changedKeys(before: Fields, after: Fields): string[] {
  const paths = Object.entries(after).flatMap(([key, value]): [string, unknown, unknown][] =>
    isRecord(value) && !UNDERSTOOD.test(key)
      ? Object.entries(value).map(([inner, now]) => [`${key}.${inner}`, fieldsOf(before[key])[inner], now])
      : [[key, before[key], value]],
  );
  return paths.flatMap(([path, old, now]) =>
    UNDERSTOOD.test(path) || isDeepStrictEqual(old, now) ? [] : [`\`${path}\``],
  );
}

/** A key also stands for the paths below it, unless it ends in `$`. */
function aliasesOf(written: unknown): Alias[] {
  const entries = Array.isArray(written)
    ? written.map(({ name, alias, onlyModule }) => [onlyModule ? `${name}$` : name, alias])
    : Object.entries(fieldsOf(written));
  return entries.flatMap(([key, value]) => {
    const targets: Target[] = [value].flat().filter((target) => target !== undefined);
    if (key.endsWith("$") || key.includes("*")) return [wildcardAlias(key.replace(/\$$/, ""), targets)];
    return [
      wildcardAlias(key, targets),
      wildcardAlias(
        `${key}/*`,
        targets.map((target) => target && `${target}/*`),
      ),
    ];
  });
}

function readExternals(externals: unknown, leftovers: string[]): string[] {
  return [externals].flat(Infinity).flatMap((item) => {
    if (typeof item === "function" || item instanceof RegExp) leftovers.push("a function or pattern in `externals`");
    return typeof item === "string" ? [item] : Object.keys(fieldsOf(item));
  });
}

/** Puts what the function asks for ahead of `settings`. Returns a phrase for each thing that has no effect. */
export async function applyWebpackFunction(
  webpack: WebpackFunction,
  site: Site,
  isServer: boolean,
  settings: ModuleSettings,
): Promise<string[]> {
  const { root, mode, configFile } = site;
  const options = {
    dir: root,
    dev: mode === "development",
    isServer,
    nextRuntime: isServer ? "nodejs" : undefined,
    buildId: site.config.generateBuildId ?? mode,
    config: { distDir: ".next", ...site.config, experimental: {} },
    defaultLoaders: { babel: { loader: BUILT_IN_LOADER, options: {} } },
    totalPages: 0,
    webpack: webpackStandIn(),
  };
  try {
    const config = await webpack(startingConfig(site, isServer), options);
    if (!isRecord(config)) throw new Error("it returns no config");
    const leftovers = changedKeys(startingConfig(site, isServer), config);
    const { alias, fallback, extensions, modules } = fieldsOf(config.resolve);
    const folders = [modules ?? []]
      .flat()
      .filter((folder) => folder !== "node_modules")
      .map(String);
    settings.aliases.unshift(...aliasesOf(alias));
    settings.fallbacks.push(...aliasesOf(fallback));
    // An import that has no file in such a folder goes on to the packages.
    const inFolders = folders.map((folder) => resolve(root, folder, "*"));
    if (folders.length > 0) settings.aliases.push({ ...wildcardAlias("*", inFolders), pattern: /^[@\w][^:]*$/ });
    if (isStringArray(extensions) && !site.config.turbopack.resolveExtensions) settings.extensions = extensions;
    settings.rules.unshift(compileWebpackRules(fieldsOf(config.module).rules));
    settings.externals.push(...readExternals(config.externals, leftovers));
    return [...leftovers, ...applyWebpackPlugins(config, settings, site)];
  } catch (error) {
    const cause = error instanceof Error ? error.message.split("\nRequire stack")[0] : String(error);
    throw new BuildError(
      `${configFile}: the \`webpack\` function, or a plugin that it adds, failed: ${cause}\nCorrect it, or install what it needs.`,
    );
  }
}
