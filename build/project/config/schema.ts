import { z } from "zod";
import { parseBytes } from "../../../protocol/bytes.ts";
import { BuildError } from "../../messages/build-error.ts";
import { passOver } from "./loose-options.ts";

const strings = z.array(z.string());
const seconds = z.number().nonnegative();
const path = z.string().startsWith("/", 'must start with "/"');

const conditions = z
  .array(
    z.union(
      [
        z.object({ type: z.enum(["header", "cookie", "query"]), key: z.string(), value: z.string().optional() }),
        z.object({
          type: z.literal("host"),
          key: z
            .unknown()
            .transform(() => undefined)
            .optional(),
          value: z.string(),
        }),
      ],
      'must be { type: "header", "cookie" or "query", key, value? } or { type: "host", value }',
    ),
  )
  .optional();

export const matcherSchema = z.object({
  source: path,
  locale: z.literal(false).optional(),
  has: conditions,
  missing: conditions,
});
const rule = matcherSchema.extend({ basePath: z.literal(false).optional() });
const destination = z.string().regex(/^(\/|[a-z][a-z\d+.-]*:)/i, 'must start with "/" or be a whole URL');
const rewrites = z.array(rule.extend({ destination })).default([]);
const redirect = rule
  .extend({
    destination: z.string().min(1),
    permanent: z.boolean().nullish(),
    statusCode: z.literal([301, 302, 303, 307, 308]).nullish(),
  })
  .refine((it) => typeof it.permanent === "boolean" || it.statusCode, "needs `permanent` or `statusCode`");
const header = z.object({ key: z.string().regex(/^[\w!#$%&'*+.^`|~:-]+$/, "is no header name"), value: z.string() });

const bytes = z.preprocess(parseBytes, z.number('must be a size such as 500000 or "2mb"').positive());

const remotePattern = z.preprocess(
  (value) => {
    if (!(value instanceof URL)) return value;
    const { hostname, port, pathname, search } = value;
    return { protocol: value.protocol.slice(0, -1), hostname, port, pathname, search };
  },
  z.object({
    protocol: z.enum(["http", "https"]).optional(),
    hostname: z.string(),
    port: z.string().optional(),
    pathname: z.string().optional(),
    search: z.string().optional(),
  }),
);

const widths = z.array(z.int().positive());
const images = z.object({
  deviceSizes: widths.default([640, 750, 828, 1080, 1200, 1920, 2048, 3840]),
  imageSizes: widths.default([32, 48, 64, 96, 128, 256, 384]),
  qualities: z.array(z.int().min(1).max(100)).min(1).default([75]),
  formats: z.array(z.enum(["image/avif", "image/webp"])).default(["image/webp"]),
  // The default path follows `basePath`, also where a config spells it out.
  path: z
    .string()
    .transform((path) => (path === "/_next/image" ? undefined : path))
    .optional(),
  loader: z.enum(["default", "custom", "imgix", "cloudinary", "akamai"]).default("default"),
  loaderFile: z.string().default(""),
  unoptimized: z.boolean().default(false),
  disableStaticImages: z.boolean().default(false),
  domains: strings.default([]),
  remotePatterns: z.array(remotePattern).default([]),
  localPatterns: z.array(z.object({ pathname: z.string().optional(), search: z.string().optional() })).optional(),
  minimumCacheTTL: seconds.default(14_400),
  maximumRedirects: z.int().nonnegative().default(3),
  maximumResponseBody: z.int().positive().default(50_000_000),
  dangerouslyAllowLocalIP: z.boolean().default(false),
  dangerouslyAllowSVG: z.boolean().default(false),
  contentSecurityPolicy: z.string().default("script-src 'none'; frame-src 'none'; sandbox;"),
  contentDispositionType: z.enum(["inline", "attachment"]).default("attachment"),
});

const i18n = z
  .object({
    locales: strings.min(1),
    defaultLocale: z.string(),
    localeDetection: z.boolean().optional(),
    domains: z
      .array(
        z.object({
          domain: z.string(),
          defaultLocale: z.string(),
          locales: strings.optional(),
          http: z.boolean().optional(),
        }),
      )
      .optional(),
  })
  .refine(
    (it) => [it, ...(it.domains ?? [])].every(({ defaultLocale }) => it.locales.includes(defaultLocale)),
    "each defaultLocale must be one of `locales`",
  );

const anyObject = z.record(z.string(), z.unknown());
const loaders = z.array(z.union([z.string(), z.object({ loader: z.string(), options: z.unknown().optional() })]));
const loaderRule = z.object({
  loaders: loaders.default([]),
  as: z.string().optional(),
  type: z.string().optional(),
  condition: z.unknown().optional(),
});
const cacheLife = z.record(
  z.string(),
  z.partialRecord(z.enum(["stale", "revalidate", "expire"]), z.number().or(z.literal(Infinity)).optional()),
);
const aliasTarget = z.union([z.string(), z.literal(false)]);
const switchWithOptions = z.union([z.boolean(), anyObject]).optional();
const defines = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({});

const pattern = z.string().transform((source, context) => {
  try {
    return new RegExp(source);
  } catch {
    context.addIssue("must be a regular expression");
    return z.NEVER;
  }
});

const modularizeRule = z.object({
  transform: z.string().or(z.record(z.string(), z.string())),
  preventFullImport: z.boolean().optional(),
  skipDefaultConversion: z.boolean().optional(),
});
type CompileHook = (folders: { projectDir: string; distDir: string }) => unknown;

const schema = z.object({
  basePath: z
    .string()
    .regex(/^(\/.*[^/])?$/, 'must be "", or start with "/" and not end with one')
    .default(""),
  assetPrefix: z
    .string()
    .default("")
    .transform((prefix) => prefix.replace(/\/+$/, "")),
  devIndicators: z.unknown().optional(),
  allowedDevOrigins: z.array(z.string()).default([]),
  trailingSlash: z.boolean().default(false),
  skipTrailingSlashRedirect: z.boolean().default(false),
  skipProxyUrlNormalize: z.boolean().optional(),
  skipMiddlewareUrlNormalize: z.boolean().optional(),
  pageExtensions: strings.min(1).default(["tsx", "ts", "jsx", "js"]),
  reactStrictMode: z.boolean().nullish(),
  reactCompiler: switchWithOptions,
  cacheComponents: z.boolean().default(false),
  partialPrefetching: z.unknown().optional().transform(Boolean),
  cacheLife: cacheLife.default({}),
  cacheMaxMemorySize: z.number().nonnegative().optional(),
  deploymentId: z.string().max(200).optional(),
  generateBuildId: z.string().max(200).nullish(),
  expireTime: seconds.optional(),
  staticPageGenerationTimeout: seconds.optional(),
  productionBrowserSourceMaps: z.boolean().default(false),
  htmlLimitedBots: z
    .instanceof(RegExp)
    .or(z.string().transform((source) => ({ source })))
    .optional(),
  env: anyObject.default({}),
  headers: z.array(rule.extend({ headers: z.array(header) })).default([]),
  redirects: z.array(redirect).default([]),
  rewrites: z.preprocess(
    (value) => (Array.isArray(value) ? { afterFiles: value } : (value ?? {})),
    z.object({ beforeFiles: rewrites, afterFiles: rewrites, fallback: rewrites }),
  ),
  images: images.prefault({}),
  instrumentationInject: strings.default([]),
  instrumentationClientInject: strings.default([]),
  outputFileTracingIncludes: z.record(z.string(), strings).default({}),
  i18n: i18n.nullish().transform((value) => value ?? undefined),
  sassOptions: anyObject.default({}),
  transpilePackages: strings.default([]),
  serverExternalPackages: strings.default([]),
  modularizeImports: z.record(z.string(), modularizeRule).default({}),
  typescript: z.object({ tsconfigPath: z.string().optional(), ignoreBuildErrors: z.boolean().optional() }).prefault({}),
  typedRoutes: z.boolean().optional(),
  compiler: z
    .object({
      styledComponents: switchWithOptions,
      emotion: switchWithOptions,
      removeConsole: z.union([z.boolean(), z.object({ exclude: strings.optional() })]).optional(),
      reactRemoveProperties: z
        .preprocess(
          (value) => (value ? (Object(value).properties ?? ["^data-test"]) : undefined),
          z.array(pattern).optional(),
        )
        .optional(),
      relay: z.object({ artifactDirectory: z.string().nullish() }).optional(),
      define: defines,
      defineServer: defines,
      runAfterProductionCompile: z
        .custom<CompileHook>((it) => typeof it === "function", "must be a function")
        .optional(),
    })
    .prefault({}),
  turbopack: z
    .object({
      resolveAlias: z
        .record(z.string(), z.union([aliasTarget, strings, z.record(z.string(), aliasTarget)]))
        .default({}),
      resolveExtensions: strings.optional(),
      rules: z.record(z.string(), z.union([loaderRule, z.array(z.union([loaders.element, loaderRule]))])).default({}),
    })
    .prefault({}),
  experimental: z
    .object({
      authInterrupts: z.boolean().default(false),
      globalNotFound: z.boolean().default(false),
      caseSensitiveRoutes: z.boolean().default(false),
      useCache: z.boolean().default(false),
      typedRoutes: z.boolean().optional(),
      clientTraceMetadata: strings.default([]),
      optimizePackageImports: strings.default([]),
      staleTimes: z.object({ dynamic: seconds.default(0), static: seconds.default(300) }).prefault({}),
      // Older configs switch them on with `true`.
      serverActions: z
        .preprocess(
          (value) => (value === true ? {} : (value ?? {})),
          z.object({ allowedOrigins: strings.default([]), bodySizeLimit: bytes.prefault("1mb") }),
        )
        .prefault({}),
    })
    .prefault({}),
});

/** The options of `next.config` that have an effect, checked and with their defaults. */
export type NextOptions = z.infer<typeof schema>;
export type WrittenMatcher = z.infer<typeof matcherSchema>;

function describe({ path, message }: z.core.$ZodIssue, value: unknown, file: string): string {
  const found = JSON.stringify(path.reduce((parent, key) => Object(parent)[key], value));
  return `${file}: \`${z.core.toDotPath(path)}\`${found && found.length < 200 ? ` is ${found}` : ""}: ${message}.`;
}

export function checked<Value>(type: z.ZodType<Value>, value: unknown, file: string): Value {
  const result = type.safeParse(value);
  if (result.success) return result.data;
  throw new BuildError(result.error.issues.map((issue) => describe(issue, value, file)).join("\n"));
}

export function parseOptions(config: unknown, file: string, warn: (message: string) => void): NextOptions {
  for (const issue of schema.safeParse(config).error?.issues ?? []) {
    const mended = passOver(config, issue);
    if (!mended) continue;
    warn(`${describe(issue, config, file)} ${mended.outcome}`);
    return parseOptions(mended.config, file, warn);
  }
  return checked(schema, config, file);
}
