// The files below `next/dist/` from which apps commonly import a type or a helper.
declare module "next/dist/client/components/redirect-error" {
  export { RedirectType } from "next/navigation";
  export type RedirectError = Error & { digest: string };
  export function isRedirectError(error: unknown): error is RedirectError;
}

declare module "next/dist/client/components/redirect" {
  export { permanentRedirect, redirect } from "next/navigation";
  export { isRedirectError } from "next/dist/client/components/redirect-error";
  export function getURLFromRedirectError(error: unknown): string;
}

declare module "next/dist/client/components/is-next-router-error" {
  export function isNextRouterError(error: unknown): error is Error;
}

declare module "next/dist/client/components/hooks-server-context" {
  export function isDynamicServerError(error: unknown): error is Error;
}

declare module "next/dist/client/components/http-access-fallback/http-access-fallback" {
  export function isHTTPAccessFallbackError(error: unknown): error is Error & { digest: string };
}

declare module "next/dist/client/components/navigation" {
  export * from "next/navigation";
}

declare module "next/dist/client/link" {
  export * from "next/link";
  export { default } from "next/link";
}

declare module "next/dist/shared/lib/app-router-context.shared-runtime" {
  export type AppRouterInstance = import("next/navigation").AppRouterInstance;
  export type NavigateOptions = import("./components.d.ts").NavigateOptions;
  export type PrefetchOptions = import("./components.d.ts").PrefetchOptions;
  export const AppRouterContext: import("react").Context<AppRouterInstance | null>;
  export const LayoutRouterContext: import("react").Context<any>;
}

declare module "next/dist/shared/lib/router-context.shared-runtime" {
  export const RouterContext: import("react").Context<import("./pages.d.ts").NextRouter | null>;
}

declare module "next/dist/shared/lib/router/router" {
  export type Url = string | import("./components.d.ts").UrlObject;
  export type { NextRouter } from "next/router";
}

declare module "next/dist/shared/lib/utils" {
  export type { NextApiRequest, NextApiResponse, NextComponentType, NextPageContext } from "next";
  export type { AppType } from "next/app";
  export type { DocumentContext } from "next/document";
}

declare module "next/dist/shared/lib/get-img-props" {
  export type { ImageProps, StaticImageData } from "next/image";
  export type StaticImport = import("./image.d.ts").StaticImport;
  export type PlaceholderValue = NonNullable<import("./image.d.ts").ImageProps["placeholder"]>;
}

declare module "next/dist/server/request/params" {
  export type ParamValue = string | string[] | undefined;
  export type Params = Record<string, ParamValue>;
}

declare module "next/dist/server/request/search-params" {
  export type SearchParams = Record<string, string | string[] | undefined>;
}

declare module "next/dist/server/web/next-url" {
  export type NextURL = import("./server.d.ts").NextURL;
}

declare module "next/dist/server/web/spec-extension/adapters/request-cookies" {
  export type ReadonlyRequestCookies = import("./server.d.ts").CookieJar;
}

declare module "next/dist/server/web/spec-extension/adapters/headers" {
  export type ReadonlyHeaders = Headers;
}

declare module "next/dist/compiled/@edge-runtime/cookies" {
  export type RequestCookie = import("./server.d.ts").RequestCookie;
  export type RequestCookies = import("./server.d.ts").RequestCookies;
  export type ResponseCookie = import("./server.d.ts").ResponseCookie;
  export type ResponseCookies = import("./server.d.ts").ResponseCookies;
}

declare module "next/dist/server/web/spec-extension/cookies" {
  export * from "next/dist/compiled/@edge-runtime/cookies";
}

declare module "next/dist/compiled/@next/font" {
  export type { NextFont, NextFontWithVariable } from "next/font";
}

declare module "next/dist/lib/metadata/types/opengraph-types" {
  export type OpenGraph = import("./metadata.d.ts").OpenGraph;
  export type OpenGraphType = NonNullable<OpenGraph["type"]>;
}

declare module "next/dist/lib/metadata/types/twitter-types" {
  export type Twitter = import("./metadata.d.ts").Twitter;
}

declare module "next/dist/lib/metadata/types/metadata-interface" {
  export type { Metadata, ResolvedMetadata, ResolvingMetadata, Viewport } from "next";
}
