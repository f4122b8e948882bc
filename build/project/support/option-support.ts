import { isRecord } from "../../../protocol/json.ts";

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

export const UNLISTED_NOTE = "It has no effect. Remove it, or check that the app works without it.";

/** The source of the build's warnings and of the table in docs/compatibility.md. `*` ends a family of names. */
export const OPTION_SUPPORT: Support[] = [
  supported("basePath assetPrefix trailingSlash skipTrailingSlashRedirect pageExtensions"),
  supported("headers redirects rewrites experimental.caseSensitiveRoutes"),
  supported("cacheComponents partialPrefetching cacheLife cacheMaxMemorySize expireTime experimental.useCache"),
  supported("experimental.cacheComponents experimental.dynamicIO experimental.cacheLife", "Their earlier names."),
  supported(
    "deploymentId generateBuildId",
    "The id names the build in `selvage status`. Two builds never share pages.",
  ),
  supported("experimental.clientTraceMetadata", "In pages of `app/` that are rendered whole for one request."),
  supported("staticPageGenerationTimeout experimental.staleTimes"),
  supported("experimental.serverActions experimental.authInterrupts experimental.globalNotFound"),
  supported(
    `images.deviceSizes images.imageSizes images.qualities images.formats images.path images.loader images.loaderFile
     images.unoptimized images.disableStaticImages images.domains images.remotePatterns images.localPatterns
     images.minimumCacheTTL images.maximumRedirects images.maximumResponseBody images.dangerouslyAllowLocalIP
     images.dangerouslyAllowSVG images.contentSecurityPolicy images.contentDispositionType`,
  ),
  supported("env sassOptions htmlLimitedBots reactStrictMode productionBrowserSourceMaps"),
  supported("compiler.styledComponents compiler.removeConsole compiler.define compiler.defineServer"),
  supported("turbopack.resolveAlias turbopack.resolveExtensions turbopack.rules", "Rules run webpack loaders."),
  supported("instrumentationInject instrumentationClientInject allowedDevOrigins"),
  supported("devIndicators", "Only `false`, which hides the dot."),
  supported("i18n", "For `pages/`."),
  supported("reactCompiler", "With `babel-plugin-react-compiler` installed."),
  supported("compiler.emotion compiler.relay compiler.reactRemoveProperties"),
  supported("skipProxyUrlNormalize skipMiddlewareUrlNormalize"),
  supported("outputFileTracingIncludes", "The files go into the Worker, for every route."),
  supported(
    "experimental.rootParams experimental.after experimental.viewTransition experimental.instrumentationHook",
    "Always on.",
  ),
  supported(
    "transpilePackages modularizeImports experimental.optimizePackageImports compiler.runAfterProductionCompile",
  ),
  supported("serverExternalPackages", "They are bundled, and behave as if Node loaded them."),
  supported("webpack", "Where the app's own build would call it. The build names whatever of it has no effect."),
  supported("experimental.mdxRs", "`@next/mdx` then takes its compiler from `next`, which must stay installed."),
  supported("typescript typedRoutes experimental.typedRoutes"),
  moot(
    `bundlePagesRouterDependencies excludeDefaultMomentLocales experimental.esmExternals experimental.externalDir
     experimental.optimizeServerReact`,
    "Every package is bundled and tree-shaken.",
  ),
  moot(
    `experimental.inlineCss experimental.cssChunking experimental.optimizeCss`,
    "Stylesheets are linked, in the order of their imports.",
  ),
  moot(
    `experimental.optimisticRouting experimental.varyParams experimental.cachedNavigations experimental.clientSegmentCache
     experimental.prerenderEarlyExit experimental.scrollRestoration experimental.clientRouterFilter*
     experimental.clientParamParsingOrigins experimental.concurrentRouterQueue experimental.optimisticClientCache
     experimental.prefetchInlining experimental.disableResumeDataCacheCompression experimental.maxPostponedStateSize
     experimental.validateRSCRequestHeaders experimental.appNavFailHandling experimental.useCacheStaticRootParamTracking`,
    "These tune the router and the prerendering of Next.js. Selvage has its own.",
  ),
  moot(
    "output distDir cleanDistDir outputFileTracingRoot outputFileTracingExcludes outputHashSalt adapterPath target turbopack.root configOrigin",
    "The output is always one Worker, in `.selvage/`.",
  ),
  moot("compress httpAgentOptions generateEtags", "Cloudflare handles connections and compression."),
  moot("poweredByHeader", "No `X-Powered-By` header is ever sent."),
  moot(
    "supportsImmutableAssets experimental.supportsImmutableAssets experimental.outputHashSalt experimental.useSkewCookie experimental.runtimeServerDeploymentId",
    "Each build has its own version, and open tabs survive a deploy.",
  ),
  moot(
    "eslint experimental.typedEnv experimental.strictRouteTypes experimental.useTypeScriptCli",
    "The build does not lint, and `wrangler types` describes the variables.",
  ),
  moot(
    `onDemandEntries logging watchOptions agentRules deprecated enablePrerenderSourceMaps
     experimental.mcpServer experimental.serverComponentsHmr* experimental.browserDebugInfoInTerminal
     experimental.agent* experimental.dev* experimental.coldCacheBadge experimental.transitionIndicator
     experimental.requestInsights experimental.reactDebugChannel experimental.exposeRuntimeErrorsToHMR
     experimental.hideLogsAfterAbort experimental.defaultTestRunner experimental.slowModuleDetection`,
    "These tune the development tools of Next.js.",
  ),
  moot(
    `swcMinify turbopack.debugIds turbopack.ignoreIssue experimental.turbopack* experimental.webpack* experimental.cpus
     experimental.workerThreads experimental.parallelServer* experimental.memoryBasedWorkersCount experimental.imgOpt*
     experimental.staticGeneration* experimental.serverMinification experimental.serverSourceMaps
     experimental.useLightningcss experimental.preloadEntriesOnStart experimental.isrFlushToDisk
     compiler.styledJsx turbopack.chunkLoadingGlobal images.maximumDiskCacheSize experimental.forceSwcTransforms experimental.useWasmBinary
     experimental.swcTraceProfiling experimental.gzipSize experimental.largePageDataBytes experimental.deferredEntries
     experimental.onBeforeDeferredEntries experimental.collapseAdapterRoutes experimental.disableOptimizedLoading
     experimental.reportSystemEnvInlining experimental.removeUncaughtErrorAndRejectionListeners reactMaxHeadersLength`,
    "These tune the compiler and the Node server of Next.js.",
  ),
  missing(
    "experimental.ppr",
    "Without `cacheComponents: true`, a page that reads the request has no prerendered shell.",
  ),
  missing("exportPathMap useFileSystemPublicRoutes", "Routes always come from files. Use `rewrites`."),
  missing(
    "experimental.taint experimental.gestureTransition",
    "It needs an experimental build of React. Use `server-only` to guard data.",
  ),
  missing(
    `experimental.proxyTimeout experimental.proxyClientMaxBodySize experimental.middlewareClientMaxBodySize
     experimental.useCacheTimeout`,
    "The limits are those of the Worker. Remove it.",
  ),
  missing(
    `crossOrigin reactProductionProfiling experimental.allowDevelopmentBuild experimental.allowedRevalidateHeaderKeys
     experimental.blockingSSR experimental.craCompat experimental.disablePostcssPresetEnv experimental.durableUseCacheEntries
     experimental.dynamicOnHover experimental.explicitParallelRouteChildren experimental.exposeTestingApiInProductionBuild
     experimental.extensionAlias experimental.externalBrowserRuntime experimental.externalMiddlewareRewritesResolve
     experimental.externalProxyRewritesResolve experimental.fallbackNodePolyfills experimental.fetchCacheKeyPrefix
     experimental.fullySpecified experimental.goRoutes experimental.hydrationChangeEvent experimental.instantInsights
     experimental.instrumentationClientRouterTransitionEvents experimental.lightningCssFeatures experimental.linkNoTouchStart
     experimental.manualClientBasePath experimental.middlewarePrefetch experimental.multiZoneDraftMode
     experimental.nextScriptWorkers experimental.parallelRouteMetadata experimental.prepareNavigation experimental.proxyPrefetch
     experimental.reactBrowserBailout experimental.sri experimental.strictRouteMatching experimental.swcEnvOptions
     experimental.testProxy experimental.urlImports experimental.useOffline experimental.webVitalsAttribution`,
    UNLISTED_NOTE,
  ),
  missing(
    "cacheHandler cacheHandlers experimental.cacheHandlers images.customCacheHandler",
    "Entries always live in KV. Remove the handler.",
  ),
  missing("experimental.swcPlugins", "The transform is not applied. Run it as a loader in `turbopack.rules`."),
];

const NESTED = ["experimental", "compiler", "turbopack", "images"];

export function supportOf(table: Support[], name: string): Support | undefined {
  const covers = (pattern: string) =>
    pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : pattern === name;
  return table.find(({ names }) => names.some(covers));
}

/** One message for each option that is set and that would have changed how the app behaves. */
export function unsupportedOptions(config: Record<string, unknown>, source: string): string[] {
  const options = Object.entries(config).flatMap(([name, value]): [string, unknown][] =>
    NESTED.includes(name) && isRecord(value)
      ? Object.entries(value).map(([key, inner]) => [`${name}.${key}`, inner])
      : [[name, value]],
  );
  return options.flatMap(([name, value]) => {
    if (!value) return [];
    const { status = "missing", note = UNLISTED_NOTE } = supportOf(OPTION_SUPPORT, name) ?? {};
    if (name === "output") return [`\`output: ${JSON.stringify(value)}\` has no effect. ${note}`];
    if (status !== "missing") return [];
    const isOwn = source.includes(name.split(".").at(-1)!);
    return [
      isOwn
        ? `\`${name}\` is not supported. ${note}`
        : `\`${name}\`, which a plugin adds, has no effect. Check that the plugin works without it.`,
    ];
  });
}
