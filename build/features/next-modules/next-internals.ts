/** Files below `next/dist/` that libraries are known to import. Each names a public module, or a file of this package. */
const INTERNALS: [path: RegExp, target: string][] = [
  [
    /^(?:api|client(?:\/app-dir)?)\/(link|form|image|script|router|navigation|headers|server|og|dynamic|head)$/,
    "next/$1",
  ],
  [/^client\/components\/(navigation|headers)$/, "next/$1"],
  [
    /^client\/components\/(redirect(-error|-status-code)?|not-found|forbidden|unauthorized|unstable-rethrow)$/,
    "client/compat/errors",
  ],
  [
    /^client\/components\/(is-next-router-error|hooks-server-context|http-access-fallback\/http-access-fallback)$/,
    "client/compat/errors",
  ],
  [/^shared\/lib\/lazy-dynamic\/bailout-to-csr$/, "client/compat/errors"],
  [/^shared\/lib\/(app-router-context|hooks-client-context)(\.shared-runtime)?$/, "client/compat/contexts"],
  [/^shared\/lib\/router-context(\.shared-runtime)?$/, "client/compat/pages-context"],
  [/^client\/((add|remove|has)-base-path|normalize-trailing-slash)$/, "client/compat/paths"],
  [
    /^shared\/lib\/router\/utils(\/(index|app-paths|format-url|is-dynamic|is-local-url|parse-path|remove-trailing-slash|(add|remove)-path-prefix|path-has-prefix))?$/,
    "client/compat/paths",
  ],
  [/^shared\/lib\/(utils|segment|page-path\/ensure-leading-slash)$/, "client/compat/paths"],
  [
    /^client\/(components\/(app-router-headers|router-reducer\/router-reducer-types)|request-idle-callback)$/,
    "client/compat/sundries",
  ],
  [/^server\/api-utils(\/index)?$/, "client/compat/sundries"],
  [/^shared\/lib\/(dynamic|head|constants)$/, "next/$1"],
  [/^shared\/lib\/image-external$/, "next/image"],
  [/^server\/request\/(headers|cookies|draft-mode)$/, "next/headers"],
  [
    /^server\/web\/(exports(\/index)?|spec-extension\/(request|response|next-request|next-response|user-agent))$/,
    "next/server",
  ],
  [/^server\/web\/spec-extension\/(revalidate|unstable-cache|unstable-no-store)$/, "next/cache"],
  [/^(server\/web\/spec-extension\/cookies|compiled\/@edge-runtime\/cookies)$/, "@edge-runtime/cookies"],
  [/^compiled\/(path-to-regexp|react|react-dom|ua-parser-js|picomatch|zod|buffer|events|process|util)$/, "$1"],
];

/** What stands for `next/dist/…`, if anything does. */
export function targetOfInternal(source: string): string | undefined {
  const path = source.replace(/^next\/dist\/(esm\/)?/, "").replace(/\.js$/, "");
  const [pattern, target = ""] = INTERNALS.find(([known]) => known.test(path)) ?? [];
  return pattern && source.startsWith("next/dist/") ? path.replace(pattern, target) : undefined;
}
