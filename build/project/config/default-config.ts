import { BUILT_IN_LIVES, STANDARD_LIFE, YEAR } from "./cache-lives.ts";
import { parseOptions } from "./schema.ts";

/** What a config function gets as `defaultConfig`: the defaults that Next.js documents. */
export function defaultConfig(): Record<string, unknown> {
  const { headers: _headers, redirects: _redirects, rewrites: _rewrites, ...ours } = parseOptions({}, "", () => {});
  return {
    ...ours,
    images: { ...ours.images, path: "/_next/image" },
    cacheLife: structuredClone({ default: STANDARD_LIFE, ...BUILT_IN_LIVES }),
    turbopack: undefined,
    webpack: null,
    i18n: null,
    reactStrictMode: null,
    distDir: ".next",
    cleanDistDir: true,
    compress: true,
    generateEtags: true,
    poweredByHeader: true,
    typedRoutes: false,
    typescript: { ignoreBuildErrors: false },
    expireTime: YEAR,
    staticPageGenerationTimeout: 60,
    httpAgentOptions: { keepAlive: true },
    devIndicators: { position: "bottom-left" },
    onDemandEntries: { maxInactiveAge: 60_000, pagesBufferLength: 5 },
    logging: {},
  };
}
