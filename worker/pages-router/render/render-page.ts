import { createElement } from "react";
import { deploymentVersion } from "virtual:selvage/app";
import { spans } from "virtual:selvage/spans";
import { i18n, trailingSlash } from "virtual:selvage/settings";
import { initialPropsOf, Shell } from "../../../client/pages/shell.tsx";
import { describeRouter, SERVER_METHODS } from "../../../client/pages/state.ts";
import { queryOf } from "../../../protocol/page-props.ts";
import type { PageData } from "../../../protocol/pages/data.ts";
import { defaultLocaleOn } from "../../../protocol/pages/locales.ts";
import { spellPath, withPreferredSlash } from "../../../protocol/rules/address.ts";
import type { NextPageContext, NextRouter } from "../../../types/pages.d.ts";
import { NodeRequest } from "../node/node-request.ts";
import { NodeResponse } from "../node/node-response.ts";
import { previewOf } from "../node/preview.ts";
import type { Order, Rendering } from "../order.ts";
import { type LoadedPage, loadPage } from "./load.ts";
import { renderDocument } from "./pages-document.tsx";
import { listPaths } from "./paths.ts";
import { type DataResult, readResult } from "./result.ts";

const isDevelopment = process.env.NODE_ENV === "development";

type Context = NextPageContext & { req?: NodeRequest; res?: NodeResponse };

export async function renderPage(order: Order): Promise<Rendering> {
  const page = await loadPage(order.pattern);
  const { caller, wants, failure, locale } = order;
  // A page that could have been stored sees no more than one that is.
  const request = page.mode === "server" || page.mode === "initial" ? caller : undefined;
  const data: PageData = {
    page: order.pattern,
    buildId: deploymentVersion,
    mode: page.mode,
    files: page.files,
    query: page.mode === "none" ? {} : { ...queryOf(request?.search ?? ""), ...order.params },
    isFallback: (page.mode === "static" && !order.params) || undefined,
    isPreview: caller?.isDraft || undefined,
    isError: failure && true,
    locale,
  };
  const encode = () => new TextEncoder().encode(JSON.stringify(data));
  const isForBrowser = wants === "files" || (wants === "data" && page.mode === "initial" && !failure);
  if (isForBrowser) return { kind: "page", data: encode() };
  if (isDevelopment && (await isUnlisted(page, order))) return { kind: "not-found" };

  const path = page.mode === "none" ? order.pattern : order.path;
  const asPath = request?.asPath ?? withPreferredSlash(path, trailingSlash);
  const defaultLocale = i18n && defaultLocaleOn(i18n, request ? new URL(request.request.url).host : "");
  const router = describeRouter({ data, asPath, isReady: request !== undefined, defaultLocale }, SERVER_METHODS);
  const res =
    request && Object.assign(new NodeResponse(request.request.method), { statusCode: failure?.status ?? 200 });
  const context = {
    pathname: order.pattern,
    query: data.query,
    asPath,
    locale,
    locales: i18n?.locales,
    defaultLocale,
    req: request && new NodeRequest(request),
    res,
    err: failure?.error,
    AppTree: (props: object) => createElement(Shell, { App: page.App, Component: page.Component, props, router }),
  } as Context;

  const loading = loadProps(page, order, context, router);
  // Code that streams its own answer is not waited for.
  const result = await (res ? Promise.race([loading, res.response]) : loading);
  if (res?.headersSent || result instanceof Response) {
    loading.catch(order.onError);
    return { kind: "response", response: await res!.response };
  }
  if (result.kind !== "props") return { ...result, headers: res?.webHeaders() };

  data.props = result.props as PageData["props"];
  const render = () => renderDocument({ page, data, router, context, order });
  const html =
    wants === "document"
      ? await (spans ? spans.traceRoute("render route (pages)", order.pattern, render) : render())
      : undefined;
  return {
    kind: "page",
    html,
    data: encode(),
    status: res?.statusCode,
    headers: res?.webHeaders(),
    revalidate: result.revalidate,
  };
}

/** Nothing is prerendered in development, so `fallback: false` is checked on each request. */
async function isUnlisted(page: LoadedPage, { pattern, path, caller }: Order): Promise<boolean> {
  if (page.mode !== "static" || !pattern.includes("/[") || caller?.isDraft) return false;
  const { paths, fallback } = await listPaths(page, pattern);
  return fallback === false && !paths.some(({ segments }) => spellPath(segments) === path);
}

/** The result's props are those of `_app`. */
async function loadProps(page: LoadedPage, order: Order, context: Context, router: NextRouter): Promise<DataResult> {
  const { App, Component, file, getStaticProps, getServerSideProps } = page;
  const own = await initialPropsOf(App, Component, context, router);
  if (context.res?.headersSent || router.isFallback || !(getStaticProps || getServerSideProps))
    return { kind: "props", props: own };

  const { req, res, query, locale, locales, defaultLocale } = context;
  const { caller, revalidateReason = "stale" } = order;
  const params = order.pattern.includes("/[") ? order.params : undefined;
  const shared = { ...(params && { params }), ...previewOf(caller), locale, locales, defaultLocale };
  const name = getStaticProps ? "getStaticProps" : "getServerSideProps";
  const call = (): unknown =>
    getStaticProps
      ? getStaticProps({ ...shared, revalidateReason })
      : getServerSideProps!({
          ...shared,
          req,
          res,
          query,
          resolvedUrl: caller!.path + caller!.asPath.replace(/^[^?]*/, ""),
        });
  const returned = await (spans ? spans.traceRoute(name, order.pattern, call) : call());
  if (res?.headersSent) return { kind: "props", props: own };

  const result = await readResult(returned, name, file, isDevelopment || revalidateReason === "build");
  return result.kind === "props"
    ? { ...result, props: { ...own, pageProps: { ...own.pageProps, ...result.props } } }
    : result;
}
