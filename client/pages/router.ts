import { createElement } from "react";
import { appModule, loadErrorPage } from "virtual:selvage/pages-shell";
import { queryOf } from "../../protocol/page-props.ts";
import { ERROR_PAGE, type PageData } from "../../protocol/pages/data.ts";
import { loadDocument } from "../router/full-load.ts";
import { dataUrl, loadComponent, prefetch, requestPage } from "./requests.ts";
import { initialPropsOf, Shell } from "./shell.tsx";
import { describeRouter, events, mounted, type RouterState } from "./state.ts";
import type { HistoryEntry, NextPage, NextPageContext, RouterMethods, TransitionOptions } from "../../types/pages.d.ts";
import { type Destination, fromBrowser, matchPattern, resolveDestination, searchOf, toBrowser } from "./urls.ts";

export interface View extends RouterState {
  Component: NextPage;
}

interface Change extends TransitionOptions {
  history: "push" | "replace";
  /** It only completes the first page, so the app hears no events. */
  isQuiet?: boolean;
  redirects?: number;
}

const MAX_REDIRECTS = 20;
const NEVER = new Promise<never>(() => {});

/** `show` resolves when React has put the view on screen. */
export const screen = {} as { view: View; show(view: View, onCommit?: () => void): Promise<void> };

let latest: { href?: string } = {};
let mayPop: (entry: HistoryEntry) => boolean = () => true;
let wasShallow = false;

const withoutHash = (href: string) => href.replace(/#.*/s, "");
const browserHref = (href: string, locale: string | undefined) => toBrowser(href, locale, screen.view.defaultLocale);

function leave(href: string, history: Change["history"]): Promise<never> {
  if (URL.parse(href, location.href)?.protocol === "javascript:")
    throw new Error("The router refuses javascript: URLs.");
  loadDocument(href, history);
  return NEVER;
}

function writeHistory(history: Change["history"], { url, as, locale }: Destination, shallow = false): void {
  const href = browserHref(as, locale);
  const isNew = history === "push" && new URL(href, location.href).href !== location.href;
  window.history[isNew ? "pushState" : "replaceState"]({ url, as, options: { locale, shallow }, __N: true }, "", href);
  wasShallow = shallow;
}

function scrollFor(as: string): void {
  const id = /#(.+)/s.exec(as)?.[1];
  if (!id || id === "top") return scrollTo({ top: 0, left: 0, behavior: "instant" });
  const name = new URLSearchParams(`=${id.replace(/[+&]/g, encodeURIComponent)}`).get("") ?? id;
  (document.getElementById(name) ?? document.getElementsByName(name)[0])?.scrollIntoView();
}

async function withInitialProps(view: View, err?: unknown): Promise<View> {
  const { data, asPath, Component, defaultLocale } = view;
  const router = describeRouter(view, methods);
  const AppTree = (props: object) => createElement(Shell, { App: appModule.default, Component, props, router });
  const context = {
    pathname: data.page,
    query: data.query,
    asPath,
    locale: data.locale,
    locales: router.locales,
    defaultLocale,
    err,
    AppTree,
  };
  return {
    ...view,
    data: { ...data, props: await initialPropsOf(appModule.default, Component, context as NextPageContext, router) },
  };
}

export async function errorView(error: unknown, view: View): Promise<View> {
  const data: PageData = { ...view.data, page: ERROR_PAGE, isError: true };
  return withInitialProps({ ...view, data, Component: (await loadErrorPage()).default }, error);
}

/** The page on screen, with another query. Undefined if the URL is another page's. */
function shallowView({ url, as, locale }: Destination): View | undefined {
  const { view } = screen;
  const isSamePath = withoutHash(url).split("?")[0] === withoutHash(view.asPath).split("?")[0];
  const kept = Object.entries(view.data.query).filter(([name]) => view.data.page.includes(`${name}]`));
  const params = matchPattern(view.data.page, url) ?? (isSamePath ? Object.fromEntries(kept) : undefined);
  if (!params || locale !== view.data.locale) return undefined;
  return {
    ...view,
    asPath: as,
    isReady: true,
    data: { ...view.data, query: { ...queryOf(searchOf(url)), ...params } },
  };
}

/** A string is a URL to go on to. Undefined asks for a full load. */
async function loadView({ url, as, locale }: Destination): Promise<View | string | undefined> {
  const reply = await requestPage(dataUrl(url, locale, screen.view.data.buildId));
  if (reply.kind === "redirect") return reply.location;
  if (reply.kind === "document" || reply.data.buildId !== screen.view.data.buildId) return undefined;
  const Component = await loadComponent(reply.data.files);
  const view = Component && { ...screen.view, data: reply.data, Component, asPath: as, isReady: true };
  return view && !reply.data.props ? withInitialProps(view) : view;
}

export async function change(to: Destination, options: Change): Promise<boolean> {
  const { history, isQuiet, redirects = 0 } = options;
  if (to.external) return leave(to.external, history);
  const href = browserHref(to.as, to.locale);
  const near = options.shallow ? shallowView(to) : undefined;
  const detail = { shallow: near !== undefined };
  const emit: typeof events.emit = (...args) => void (isQuiet || events.emit(...args));

  if (latest.href !== undefined) {
    events.emit(
      "routeChangeError",
      Object.assign(new Error("Route Cancelled"), { cancelled: true }),
      latest.href,
      detail,
    );
  }
  const mine: typeof latest = (latest = {});
  const { asPath, data } = screen.view;
  const isSamePage = withoutHash(to.as) === withoutHash(asPath) && to.locale === data.locale;
  if (isSamePage && !isQuiet && (to.as.includes("#") || asPath.includes("#"))) {
    emit("hashChangeStart", href, detail);
    writeHistory(history, to, wasShallow);
    await screen.show({ ...screen.view, asPath: to.as }, () => options.scroll === false || scrollFor(to.as));
    emit("hashChangeComplete", href, detail);
    return true;
  }

  emit("routeChangeStart", href, detail);
  if (!isQuiet) mine.href = href;
  let failure: { error: unknown } | undefined;
  const view =
    near ??
    (await loadView(to).catch((error: unknown) =>
      errorView((failure = { error }).error, { ...screen.view, asPath: to.as }),
    ));
  if (latest !== mine) return false;
  mine.href = undefined;
  if (typeof view !== "object")
    return follow(view, href, { ...options, shallow: false, isQuiet: false, redirects: redirects + 1 });

  emit("beforeHistoryChange", href, detail);
  writeHistory(history, to, detail.shallow);
  await screen.show(view, () => (options.scroll ?? !near) && scrollFor(to.as));
  if (failure) {
    emit("routeChangeError", failure.error, href, detail);
    throw failure.error;
  }
  emit("routeChangeComplete", href, detail);
  return true;
}

function follow(location: string | undefined, asked: string, options: Change): Promise<boolean> {
  const own =
    location !== undefined && options.redirects! <= MAX_REDIRECTS
      ? fromBrowser(new URL(location, window.location.href))
      : undefined;
  if (!own) return leave(location ?? asked, options.history);
  const [locale = screen.view.data.locale, href] = own;
  return change({ url: href, as: href, locale }, options);
}

export function onPopState({ state }: PopStateEvent): void {
  const [locale = screen.view.defaultLocale, here = "/"] = fromBrowser(new URL(location.href)) ?? [];
  // The browser makes an entry without state when only the hash changes.
  const entry: HistoryEntry = state?.__N ? state : { url: here, as: here, options: { locale } };
  if (!mayPop(entry)) return;
  const to = { url: entry.url, as: entry.as, locale: entry.options.locale || undefined };
  void change(to, { history: "replace", shallow: entry.options.shallow && wasShallow, scroll: false });
}

const go =
  (history: Change["history"]): RouterMethods["push"] =>
  async (url, as, options = {}) =>
    change(resolveDestination(url, as, options.locale, mounted.router!), { ...options, history });

export const methods: RouterMethods = {
  push: go("push"),
  replace: go("replace"),
  async prefetch(url, as, options) {
    const to = resolveDestination(url, as, options?.locale, mounted.router!);
    if (!to.external && !import.meta.env.DEV) await prefetch(dataUrl(to.url, to.locale, screen.view.data.buildId));
  },
  beforePopState: (callback) => void (mayPop = callback),
  reload: () => location.reload(),
  back: () => history.back(),
  forward: () => history.forward(),
  events,
};
