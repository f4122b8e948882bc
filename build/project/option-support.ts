import { isRecord } from "../../protocol/json.ts";

export interface Support {
  names: string[];
  status: "supported" | "no meaning on Workers" | "missing";
  /** For a missing feature: what happens instead, and what to do. */
  note?: string;
}

const group = (status: Support["status"], names: string, note?: string): Support => ({
  names: names.trim().split(/\s+/),
  status,
  note,
});
export const supported = (names: string, note?: string) => group("supported", names, note);
export const moot = (names: string, note: string) => group("no meaning on Workers", names, note);
export const missing = (names: string, note: string) => group("missing", names, note);

/** The source of the build's warnings and of the table in docs/compatibility.md. `*` ends a family of names. */
export const OPTION_SUPPORT: Support[] = [
  supported("basePath assetPrefix trailingSlash skipTrailingSlashRedirect pageExtensions"),
  supported("headers redirects rewrites experimental.caseSensitiveRoutes"),
  supported("cacheComponents partialPrefetching cacheLife cacheMaxMemorySize expireTime experimental.useCache"),
  supported(
    "deploymentId generateBuildId",
    "The id names the build in `selvage status`. Two builds never share pages.",
  ),
  supported("staticPageGenerationTimeout experimental.staleTimes"),
  supported("experimental.serverActions experimental.authInterrupts experimental.globalNotFound"),
  supported("env images sassOptions htmlLimitedBots reactStrictMode productionBrowserSourceMaps"),
  supported(
    "compiler.styledComponents compiler.styledJsx compiler.removeConsole compiler.define compiler.defineServer",
  ),
  supported("turbopack.resolveAlias turbopack.resolveExtensions turbopack.rules", "Rules run webpack loaders."),
  supported("instrumentationInject instrumentationClientInject allowedDevOrigins"),
  supported("i18n", "For `pages/`."),
  supported("reactCompiler", "With `babel-plugin-react-compiler` installed."),
  supported("compiler.emotion", "Labels and component selectors need `@emotion/babel-plugin`."),
  supported("outputFileTracingIncludes", "The files go into the Worker, for every route."),
  supported("experimental.rootParams experimental.after", "Always on."),
  moot(
    `transpilePackages serverExternalPackages bundlePagesRouterDependencies modularizeImports excludeDefaultMomentLocales
     experimental.optimizePackageImports experimental.esmExternals experimental.externalDir`,
    "Every package is compiled, bundled and tree-shaken.",
  ),
  moot(
    "output distDir cleanDistDir outputFileTracingRoot outputFileTracingExcludes outputHashSalt adapterPath target turbopack.root configOrigin",
    "The output is always one Worker, in `.selvage/`.",
  ),
  moot("compress httpAgentOptions generateEtags", "Cloudflare handles connections and compression."),
  moot("poweredByHeader", "No `X-Powered-By` header is ever sent."),
  moot(
    "supportsImmutableAssets experimental.useSkewCookie",
    "Each build has its own version, and open tabs survive a deploy.",
  ),
  moot(
    "typescript eslint typedRoutes experimental.typedRoutes experimental.typedEnv",
    "The build neither checks types nor lints. Run `tsc` and your linter.",
  ),
  moot(
    `devIndicators onDemandEntries logging watchOptions agentRules deprecated enablePrerenderSourceMaps
     experimental.mcpServer experimental.serverComponentsHmr* experimental.browserDebugInfoInTerminal`,
    "These tune the development tools of Next.js.",
  ),
  moot(
    `swcMinify turbopack.debugIds turbopack.ignoreIssue experimental.turbopack* experimental.webpack* experimental.cpus
     experimental.workerThreads experimental.parallelServer* experimental.memoryBasedWorkersCount experimental.imgOpt*
     experimental.staticGeneration* experimental.serverMinification experimental.serverSourceMaps
     experimental.useLightningcss experimental.preloadEntriesOnStart experimental.isrFlushToDisk`,
    "These tune the compiler and the Node server of Next.js.",
  ),
  missing(
    "webpack",
    "The function is not called. Move aliases and loaders to `turbopack.resolveAlias` and `turbopack.rules`.",
  ),
  missing("cacheHandler cacheHandlers", "Entries always live in KV. Remove the handler."),
  missing(
    "compiler.relay compiler.reactRemoveProperties experimental.swcPlugins",
    "The transform is not applied. Run it as a loader in `turbopack.rules`.",
  ),
  missing("skipProxyUrlNormalize skipMiddlewareUrlNormalize", "The proxy always sees the normalised URL."),
  missing("experimental.mdxRs", "Remove it, so that `@next/mdx` compiles with `@mdx-js/loader`."),
];

export const UNLISTED_NOTE = "It has no effect. Remove it, or check that the app works without it.";
const NESTED = ["experimental", "compiler", "turbopack"];

export function supportOf(table: Support[], name: string): Support | undefined {
  const covers = (pattern: string) =>
    pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : pattern === name;
  return table.find(({ names }) => names.some(covers));
}

/** One message for each option that is set and that would have changed how the app behaves. */
export function unsupportedOptions(config: Record<string, unknown>): string[] {
  const options = Object.entries(config).flatMap(([name, value]): [string, unknown][] =>
    NESTED.includes(name) && isRecord(value)
      ? Object.entries(value).map(([key, inner]) => [`${name}.${key}`, inner])
      : [[name, value]],
  );
  return options.flatMap(([name, value]) => {
    // As in Next.js, a config that has both is written for either bundler.
    if (!value || (name === "webpack" && config.turbopack)) return [];
    const { status = "missing", note = UNLISTED_NOTE } = supportOf(OPTION_SUPPORT, name) ?? {};
    if (name === "output") return [`\`output: ${JSON.stringify(value)}\` has no effect. ${note}`];
    return status === "missing" ? [`\`${name}\` is not supported. ${note}`] : [];
  });
}
