import type { ComponentType, ReactElement, ReactNode } from "react";
import type { PageData } from "../../protocol/pages/data.ts";
import type { DomainLocale } from "../../protocol/pages/locales.ts";
import type { UrlObject } from "../links/href.ts";

export type Url = string | UrlObject;
export type ParsedUrlQuery = Record<string, string | string[] | undefined>;

export interface TransitionOptions {
  shallow?: boolean;
  locale?: string | false;
  scroll?: boolean;
}

export type RouterEvent =
  | "routeChangeStart"
  | "beforeHistoryChange"
  | "routeChangeComplete"
  | "routeChangeError"
  | "hashChangeStart"
  | "hashChangeComplete";

// A method's parameters may be narrower in the app's own handler.
type Listener = { listen(...args: unknown[]): void }["listen"];

export interface RouterEvents {
  on(type: RouterEvent, listener: Listener): void;
  off(type: RouterEvent, listener: Listener): void;
  emit(type: RouterEvent, ...args: unknown[]): void;
}

export interface HistoryEntry {
  url: string;
  as: string;
  options: TransitionOptions;
}

export interface RouterMethods {
  push(url: Url, as?: Url, options?: TransitionOptions): Promise<boolean>;
  replace(url: Url, as?: Url, options?: TransitionOptions): Promise<boolean>;
  prefetch(url: string, as?: string, options?: { locale?: string | false; priority?: boolean }): Promise<void>;
  beforePopState(callback: (entry: HistoryEntry) => boolean): void;
  reload(): void;
  back(): void;
  forward(): void;
  events: RouterEvents;
}

export interface NextRouter extends RouterMethods {
  route: string;
  pathname: string;
  query: ParsedUrlQuery;
  asPath: string;
  basePath: string;
  locale?: string;
  locales?: string[];
  defaultLocale?: string;
  domainLocales?: DomainLocale[];
  isLocaleDomain: boolean;
  isReady: boolean;
  isFallback: boolean;
  isPreview: boolean;
}

export interface NextPageContext {
  pathname: string;
  query: ParsedUrlQuery;
  asPath?: string;
  locale?: string;
  locales?: string[];
  defaultLocale?: string;
  err?: (Error & { statusCode?: number }) | null;
  res?: { statusCode: number };
  AppTree: ComponentType<object>;
}

export type NextPage<Props = object, Initial = Props> = ComponentType<Props> & {
  getInitialProps?(context: NextPageContext): Initial | Promise<Initial>;
};

export interface AppContext {
  Component: NextPage;
  AppTree: ComponentType<object>;
  ctx: NextPageContext;
  router: NextRouter;
}

export interface AppProps<PageProps = object> {
  Component: NextPage;
  pageProps: PageProps;
  router: NextRouter;
}

export type AppType = ComponentType<AppProps> & { getInitialProps?(context: AppContext): object | Promise<object> };

export interface DocumentInitialProps {
  html: string;
  head?: (ReactElement | null)[];
  styles?: ReactNode;
}

type Enhancer<Component> = (component: Component) => Component;

export interface DocumentContext extends NextPageContext {
  renderPage(
    options?: Enhancer<NextPage> | { enhanceApp?: Enhancer<AppType>; enhanceComponent?: Enhancer<NextPage> },
  ): DocumentInitialProps | Promise<DocumentInitialProps>;
  defaultGetInitialProps(context: DocumentContext, options?: { nonce?: string }): Promise<DocumentInitialProps>;
}

export interface DocumentProps extends DocumentInitialProps {
  __NEXT_DATA__: PageData;
  locale?: string;
}

export type DocumentType = ComponentType<DocumentProps> & {
  getInitialProps?(context: DocumentContext): Promise<DocumentInitialProps>;
};
