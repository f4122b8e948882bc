import { missing, moot, type Support, supported } from "./option-support.ts";

/** The source of the build's messages about imports, and of the table in docs/compatibility.md. */
export const MODULE_SUPPORT: Support[] = [
  supported(
    "next next/constants next/link next/navigation next/form next/error next/dynamic next/image next/legacy/image next/web-vitals",
  ),
  supported("next/server next/headers next/cache next/root-params next/og"),
  supported("next/font/local next/font/google"),
  supported("next/router next/compat/router next/head next/app next/document", "For `pages/`."),
  supported("next/script", 'Without `strategy="worker"`, which throws.'),
  moot("next/types next/font", "They hold only types."),
  moot("next/jest next/babel", "Tests run outside the Worker. Keep `next` as a development dependency for them."),
  missing("next/experimental/*", "These helpers drive the server of Next.js. Test against `wrangler dev`."),
  missing("next/offline", "Listen for the browser's `online` and `offline` events."),
  missing(
    "next/config next/amp next/client",
    "Next.js 16 no longer offers it to apps. Use environment variables in place of `next/config`.",
  ),
  missing("next/dist/*", "Only the internals that popular libraries import exist. Use the public module."),
];

/** The exports that a supported module lacks, as `module#name`. Using one stops the build, by name. */
export const EXPORT_SUPPORT: Support[] = [
  missing("next#default", "There is no custom server. Put such code into `selvage.worker.ts`."),
  missing("next/server#ImageResponse", "Import it from `next/og`."),
  missing(
    "next/dynamic#noSSR next/head#defaultHead next/script#handleClientScriptLoad next/script#initScriptLoader",
    "Next.js exports these for its own use.",
  ),
  missing(
    `next/constants#APP_* next/constants#AdapterOutputType next/constants#B* next/constants#C* next/constants#D*
     next/constants#E* next/constants#F* next/constants#I* next/constants#M* next/constants#NEXT_* next/constants#PAGES_*
     next/constants#PRE* next/constants#R* next/constants#S* next/constants#T* next/constants#U* next/constants#ValueOf`,
    "They name the files and parts of a build of Next.js. The `PHASE_` constants exist.",
  ),
  missing(
    `next#AdapterOutput next#NextAdapter* next#ParamMatching next#PrerenderBypassCondition next#RouterTransitionEvent
     next#RouterTransitionPrefetchIntent next#RouterTransitionStartEvent next/cache#CacheEntry next/cache#CacheHandler
     next/font#AdjustFontFallback next/font#FontLoader`,
    "These types describe options that are missing.",
  ),
];

export const CONVENTION_SUPPORT: Support[] = [
  supported(
    "layout page template loading error global-error not-found global-not-found forbidden unauthorized default route",
  ),
  supported("[param] [...param] [[...param]] (group) _private @slot (.)intercept"),
  supported("favicon icon apple-icon opengraph-image twitter-image sitemap robots manifest"),
  supported("proxy middleware instrumentation instrumentation-client mdx-components public/ src/"),
  supported("pages/ pages/api/ _app _document _error 404 500"),
  supported("dynamic dynamicParams revalidate fetchCache generateStaticParams", "Segment options."),
  supported("runtime", 'Every route runs in workerd. With `"edge"` it is dynamic, unless it asks to be cached.'),
  moot("preferredRegion maxDuration", "Every route runs in workerd, within the limits of the Worker."),
  missing("route.go proxy.go", "A Worker does not run Go. Write it in TypeScript."),
];
