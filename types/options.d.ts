// Written by scripts/next-api/record.js. Do not edit it.
export interface Options {
  adapterPath?: string;
  agentRules?: boolean;
  allowedDevOrigins?: string[];
  assetPrefix?: string;
  basePath?: string;
  bundlePagesRouterDependencies?: boolean;
  cacheComponents?: boolean;
  cacheHandler?: string;
  cacheHandlers?: Record<string, string | undefined>;
  cacheLife?: Record<string, { stale?: number; revalidate?: number; expire?: number } | undefined>;
  cacheMaxMemorySize?: number;
  cleanDistDir?: boolean;
  compiler?: {
    emotion?:
      | boolean
      | {
          sourceMap?: boolean;
          autoLabel?: "always" | "dev-only" | "never";
          labelFormat?: string;
          importMap?: Record<string, Record<string, any | undefined> | undefined>;
        };
    reactRemoveProperties?: boolean | { properties?: string[] };
    relay?: {
      src?: string;
      artifactDirectory?: string;
      language?: "javascript" | "typescript" | "flow";
      eagerEsModules?: boolean;
    };
    removeConsole?: boolean | { exclude?: string[] };
    styledComponents?:
      | boolean
      | {
          displayName?: boolean;
          topLevelImportPaths?: string[];
          ssr?: boolean;
          fileName?: boolean;
          meaninglessFileNames?: string[];
          minify?: boolean;
          transpileTemplateLiterals?: boolean;
          namespace?: string;
          pure?: boolean;
          cssProp?: boolean;
        };
    styledJsx?: boolean | { useLightningcss?: boolean };
    define?: Record<string, (string | number | boolean) | undefined>;
    defineServer?: Record<string, (string | number | boolean) | undefined>;
    runAfterProductionCompile?: (...args: any[]) => any;
  };
  compress?: boolean;
  configOrigin?: string;
  crossOrigin?: "anonymous" | "use-credentials";
  deprecated?: { looseRouteMatching?: true };
  deploymentId?: string;
  supportsImmutableAssets?: boolean;
  outputHashSalt?: string;
  devIndicators?: { position?: "bottom-left" | "bottom-right" | "top-left" | "top-right" } | false;
  distDir?: string;
  env?: Record<string, any | undefined>;
  enablePrerenderSourceMaps?: boolean;
  excludeDefaultMomentLocales?: boolean;
  experimental?: {
    agentUpgrade?: ("security" | "latest" | "experimental-future") | false;
    agentFeedback?: boolean;
    turbopackAdditionalRoots?: Record<string, { path?: string; ignoreIfMissing?: boolean } | undefined>;
    turbopackDetectGlobalVirtualStore?: boolean;
    outputHashSalt?: string;
    useSkewCookie?: boolean;
    after?: boolean;
    appNavFailHandling?: boolean;
    parallelRouteMetadata?: boolean;
    coldCacheBadge?: boolean;
    collapseAdapterRoutes?: boolean;
    preloadEntriesOnStart?: boolean;
    allowedRevalidateHeaderKeys?: string[];
    staleTimes?: { dynamic?: number; static?: number };
    cacheLife?: Record<string, { stale?: number; revalidate?: number; expire?: number } | undefined>;
    cacheHandlers?: Record<string, string | undefined>;
    clientRouterFilter?: boolean;
    clientRouterFilterRedirects?: boolean;
    clientRouterFilterAllowedRate?: number;
    cpus?: number;
    memoryBasedWorkersCount?: boolean;
    craCompat?: boolean;
    caseSensitiveRoutes?: boolean;
    clientParamParsingOrigins?: string[];
    cachedNavigations?: boolean;
    dynamicOnHover?: boolean;
    reactBrowserBailout?: boolean;
    useOffline?: boolean;
    optimisticRouting?: boolean;
    concurrentRouterQueue?: boolean;
    instrumentationClientRouterTransitionEvents?: boolean;
    varyParams?: boolean;
    prefetchInlining?: boolean | { maxSize?: number; maxBundleSize?: number };
    devMemoryThresholdRestart?: boolean;
    disableOptimizedLoading?: boolean;
    disablePostcssPresetEnv?: boolean;
    cacheComponents?: boolean;
    inlineCss?: boolean;
    esmExternals?: boolean | "loose";
    serverActions?: { bodySizeLimit?: any; allowedOrigins?: string[] };
    maxPostponedStateSize?: any;
    disableResumeDataCacheCompression?: boolean;
    extensionAlias?: Record<string, any | undefined>;
    externalDir?: boolean;
    externalMiddlewareRewritesResolve?: boolean;
    externalProxyRewritesResolve?: boolean;
    exposeTestingApiInProductionBuild?: boolean;
    requestInsights?: boolean;
    fallbackNodePolyfills?: false;
    fetchCacheKeyPrefix?: string;
    forceSwcTransforms?: boolean;
    fullySpecified?: boolean;
    gzipSize?: boolean;
    imgOptConcurrency?: number | null;
    imgOptOperationCache?: boolean | null;
    imgOptTimeoutInSeconds?: number;
    imgOptMaxInputPixels?: number;
    imgOptSequentialRead?: boolean | null;
    imgOptMozjpeg?: boolean;
    imgOptSafeMode?: boolean | { nextImage?: boolean };
    isrFlushToDisk?: boolean;
    largePageDataBytes?: number;
    linkNoTouchStart?: boolean;
    manualClientBasePath?: boolean;
    middlewarePrefetch?: "strict" | "flexible";
    proxyPrefetch?: "strict" | "flexible";
    middlewareClientMaxBodySize?: any;
    proxyClientMaxBodySize?: any;
    multiZoneDraftMode?: boolean;
    cssChunking?:
      | boolean
      | "strict"
      | "loose"
      | "graph"
      | { type?: "strict" }
      | { type?: "loose" }
      | { type?: "graph"; requestCost?: number; weightDistribution?: number };
    nextScriptWorkers?: boolean;
    optimizeCss?: any;
    optimisticClientCache?: boolean;
    parallelServerCompiles?: boolean;
    parallelServerBuildTraces?: boolean;
    ppr?: any;
    taint?: boolean;
    blockingSSR?: boolean;
    externalBrowserRuntime?: boolean;
    prerenderEarlyExit?: boolean;
    proxyTimeout?: number;
    rootParams?: boolean;
    mcpServer?: boolean;
    exposeRuntimeErrorsToHMR?: boolean;
    removeUncaughtErrorAndRejectionListeners?: boolean;
    validateRSCRequestHeaders?: boolean;
    scrollRestoration?: boolean;
    sri?: { algorithm?: "sha256" | "sha384" | "sha512" };
    swcPlugins?: any[];
    swcEnvOptions?: {
      mode?: "usage" | "entry";
      coreJs?: string;
      skip?: string[];
      include?: string[];
      exclude?: string[];
      shippedProposals?: boolean;
      forceAllTransforms?: boolean;
      debug?: boolean;
      loose?: boolean;
    };
    swcTraceProfiling?: boolean;
    urlImports?: any;
    workerThreads?: boolean;
    webVitalsAttribution?: ("CLS" | "FCP" | "INP" | "LCP" | "TTFB")[];
    mdxRs?:
      | boolean
      | {
          development?: boolean;
          jsxRuntime?: string;
          jsxImportSource?: string;
          providerImportSource?: string;
          mdxType?: "gfm" | "commonmark";
        };
    transitionIndicator?: boolean;
    gestureTransition?: boolean;
    hydrationChangeEvent?: boolean;
    prepareNavigation?: boolean;
    typedRoutes?: boolean;
    webpackBuildWorker?: boolean;
    webpackMemoryOptimizations?: boolean;
    turbopackMemoryEviction?: false | "full" | "auto";
    turbopackGc?: boolean | { minProgressMs?: number; rootTtlMs?: number };
    turbopackPluginRuntimeStrategy?: "workerThreads" | "childProcesses" | "forceWorkerThreads";
    turbopackMinify?: boolean | { server?: boolean; client?: boolean; edge?: boolean };
    goRoutes?: boolean;
    turbopackFileSystemCacheForDev?: boolean;
    turbopackFileSystemCacheForBuild?: boolean;
    turbopackSeedCacheFromWorktree?: boolean;
    turbopackStaleOutputMaxAge?: number;
    turbopackSourceMaps?: boolean;
    turbopackInputSourceMaps?: boolean;
    turbopackFileTracingForDev?: boolean;
    turbopackModuleFragments?: boolean;
    turbopackRemoveUnusedImports?: boolean;
    turbopackRemoveUnusedExports?: boolean;
    turbopackScopeHoisting?: boolean;
    turbopackMinifyBeforeChunking?: boolean;
    turbopackSharedRuntime?: boolean;
    turbopackChunking?: {
      clusters?: any[][];
      firstPageLoadPriority?: number;
      priorityRoutes?: any[];
      priorityBoost?: number;
      requestCost?: number;
      minChunkSize?: number;
      maxChunkCountPerGroup?: number;
      maxMergeChunkSize?: number;
      maxChunkSize?: number;
      maxServerChunkSize?: number;
      minComponentChunkSize?: number;
      generateComponentChunks?: boolean;
      minServerChunkSize?: number;
      maxMergeServerChunkSize?: number;
    };
    turbopackWorkerAssetPrefix?: string;
    turbopackClientSideNestedAsyncChunking?: boolean;
    turbopackServerSideNestedAsyncChunking?: boolean;
    turbopackLazyDynamicImports?: boolean;
    turbopackLazyDynamicImportsSSR?: boolean;
    turbopackImportTypeBytes?: boolean;
    turbopackUseBuiltinBabel?: boolean;
    turbopackUseBuiltinSass?: boolean;
    turbopackLocalPostcssConfig?: boolean;
    turbopackModuleIds?: "named" | "deterministic";
    turbopackInferModuleSideEffects?: boolean;
    turbopackCjsTreeShaking?: boolean;
    turbopackMangleExportNames?: boolean;
    turbopackMangleViaMaterializedNamespaceObject?: boolean;
    turbopackCjsScopeHoisting?: boolean;
    turbopackCrossModuleConstants?: boolean;
    turbopackServerFastRefresh?: boolean;
    optimizePackageImports?: string[];
    optimizeServerReact?: boolean;
    strictRouteTypes?: boolean;
    useTypeScriptCli?: boolean;
    clientTraceMetadata?: string[];
    serverMinification?: boolean;
    serverSourceMaps?: boolean;
    useWasmBinary?: boolean;
    useLightningcss?: boolean;
    lightningCssFeatures?: {
      include?: (
        | "nesting"
        | "not-selector-list"
        | "dir-selector"
        | "lang-selector-list"
        | "is-selector"
        | "text-decoration-thickness-percent"
        | "media-interval-syntax"
        | "media-range-syntax"
        | "custom-media-queries"
        | "clamp-function"
        | "color-function"
        | "oklab-colors"
        | "lab-colors"
        | "p3-colors"
        | "hex-alpha-colors"
        | "space-separated-color-notation"
        | "font-family-system-ui"
        | "double-position-gradients"
        | "vendor-prefixes"
        | "logical-properties"
        | "light-dark"
        | "selectors"
        | "media-queries"
        | "colors"
      )[];
      exclude?: (
        | "nesting"
        | "not-selector-list"
        | "dir-selector"
        | "lang-selector-list"
        | "is-selector"
        | "text-decoration-thickness-percent"
        | "media-interval-syntax"
        | "media-range-syntax"
        | "custom-media-queries"
        | "clamp-function"
        | "color-function"
        | "oklab-colors"
        | "lab-colors"
        | "p3-colors"
        | "hex-alpha-colors"
        | "space-separated-color-notation"
        | "font-family-system-ui"
        | "double-position-gradients"
        | "vendor-prefixes"
        | "logical-properties"
        | "light-dark"
        | "selectors"
        | "media-queries"
        | "colors"
      )[];
    };
    testProxy?: boolean;
    defaultTestRunner?: "playwright";
    allowDevelopmentBuild?: true;
    reactDebugChannel?: boolean;
    instantInsights?: {
      validationLevel?: "warning" | "manual-warning" | "experimental-error" | "experimental-manual-error";
    };
    devValidationWorker?: boolean;
    staticGenerationRetryCount?: number;
    staticGenerationMaxConcurrency?: number;
    staticGenerationMinPagesPerWorker?: number;
    typedEnv?: boolean;
    serverComponentsHmrCache?: boolean;
    serverComponentsHmrCancellation?: boolean;
    authInterrupts?: boolean;
    useCache?: boolean;
    durableUseCacheEntries?: boolean;
    useCacheStaticRootParamTracking?: boolean;
    useCacheTimeout?: number;
    slowModuleDetection?: { buildTimeThresholdMs?: number };
    globalNotFound?: boolean;
    explicitParallelRouteChildren?: boolean;
    strictRouteMatching?: boolean;
    turbopackRustReactCompiler?: boolean;
    browserDebugInfoInTerminal?:
      | boolean
      | ("error" | "warn" | "verbose")
      | { level?: "error" | "warn" | "verbose"; depthLimit?: number; edgeLimit?: number; showSourceLocation?: boolean };
    hideLogsAfterAbort?: boolean;
    runtimeServerDeploymentId?: boolean;
    supportsImmutableAssets?: boolean;
    deferredEntries?: string[];
    onBeforeDeferredEntries?: (...args: any[]) => any;
    reportSystemEnvInlining?: "warn" | "error";
  };
  exportPathMap?: (...args: any[]) => any;
  generateBuildId?: (...args: any[]) => any;
  generateEtags?: boolean;
  headers?: (...args: any[]) => any;
  htmlLimitedBots?: any;
  httpAgentOptions?: { keepAlive?: boolean };
  i18n?: {
    defaultLocale?: string;
    domains?: { defaultLocale?: string; domain?: string; http?: true; locales?: string[] }[];
    localeDetection?: false;
    locales?: string[];
  } | null;
  images?: {
    localPatterns?: { pathname?: string; search?: string }[];
    remotePatterns?: any[];
    unoptimized?: boolean;
    customCacheHandler?: boolean;
    contentSecurityPolicy?: string;
    contentDispositionType?: "inline" | "attachment";
    dangerouslyAllowSVG?: boolean;
    dangerouslyAllowLocalIP?: boolean;
    deviceSizes?: number[];
    disableStaticImages?: boolean;
    domains?: string[];
    formats?: ("image/avif" | "image/webp")[];
    imageSizes?: number[];
    loader?: "default" | "imgix" | "cloudinary" | "akamai" | "custom";
    loaderFile?: string;
    maximumDiskCacheSize?: number;
    maximumRedirects?: number;
    maximumResponseBody?: number;
    minimumCacheTTL?: number;
    path?: string;
    qualities?: number[];
  };
  logging?:
    | {
        fetches?: { fullUrl?: boolean; hmrRefreshes?: boolean };
        incomingRequests?: boolean | { ignore?: any[] };
        serverFunctions?: boolean;
        browserToTerminal?: boolean | ("error" | "warn");
      }
    | false;
  modularizeImports?: Record<
    string,
    | {
        transform?: string | Record<string, string | undefined>;
        preventFullImport?: boolean;
        skipDefaultConversion?: boolean;
      }
    | undefined
  >;
  onDemandEntries?: { maxInactiveAge?: number; pagesBufferLength?: number };
  output?: "standalone" | "export";
  outputFileTracingRoot?: string;
  outputFileTracingExcludes?: Record<string, string[] | undefined>;
  outputFileTracingIncludes?: Record<string, string[] | undefined>;
  pageExtensions?: string[];
  instrumentationClientInject?: string[];
  instrumentationInject?: string[];
  partialPrefetching?: boolean;
  poweredByHeader?: boolean;
  productionBrowserSourceMaps?: boolean;
  reactCompiler?:
    | boolean
    | {
        compilationMode?: "infer" | "annotation" | "all";
        environment?: { enablePreserveExistingMemoizationGuarantees?: boolean };
        panicThreshold?: "none" | "critical_errors" | "all_errors";
      };
  reactProductionProfiling?: boolean;
  reactStrictMode?: boolean | null;
  reactMaxHeadersLength?: number;
  redirects?: (...args: any[]) => any;
  rewrites?: (...args: any[]) => any;
  sassOptions?: { implementation?: string };
  serverExternalPackages?: string[];
  skipMiddlewareUrlNormalize?: boolean;
  skipProxyUrlNormalize?: boolean;
  skipTrailingSlashRedirect?: boolean;
  staticPageGenerationTimeout?: number;
  expireTime?: number;
  target?: string;
  trailingSlash?: boolean;
  transpilePackages?: string[];
  turbopack?: {
    rules?: Record<
      string,
      | (
          | {
              loaders?: (string | { loader?: any; options?: any })[];
              as?: string;
              condition?:
                | { all?: any }
                | { any?: any }
                | { not?: any }
                | ("browser" | "foreign" | "development" | "production" | "node" | "edge-light")
                | { path?: any; content?: any; query?: any; contentType?: any };
              type?:
                | "asset"
                | "ecmascript"
                | "typescript"
                | "css"
                | "css-module"
                | "json"
                | "wasm"
                | "raw"
                | "node"
                | "bytes"
                | "text";
            }
          | (
              | (string | { loader?: string; options?: Record<string, any | undefined> })
              | {
                  loaders?: (string | { loader?: any; options?: any })[];
                  as?: string;
                  condition?:
                    | { all?: any }
                    | { any?: any }
                    | { not?: any }
                    | ("browser" | "foreign" | "development" | "production" | "node" | "edge-light")
                    | { path?: any; content?: any; query?: any; contentType?: any };
                  type?:
                    | "asset"
                    | "ecmascript"
                    | "typescript"
                    | "css"
                    | "css-module"
                    | "json"
                    | "wasm"
                    | "raw"
                    | "node"
                    | "bytes"
                    | "text";
                }
            )[]
        )
      | undefined
    >;
    resolveAlias?: Record<
      string,
      (false | string | string[] | Record<string, (false | string | string[]) | undefined>) | undefined
    >;
    resolveExtensions?: string[];
    root?: string;
    debugIds?: boolean;
    chunkLoadingGlobal?: string;
    ignoreIssue?: { path?: any; title?: any; description?: any }[];
  };
  typescript?: { ignoreBuildErrors?: boolean; tsconfigPath?: string };
  typedRoutes?: boolean;
  useFileSystemPublicRoutes?: boolean;
  webpack?: any | null;
  watchOptions?: { pollIntervalMs?: number };
}
