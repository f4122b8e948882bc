import type { IncomingMessage, ServerResponse } from "node:http";
import type { ComponentType, ReactElement, ReactNode } from "react";
import type { UrlObject } from "./components.d.ts";
import type { DomainLocale } from "./config.d.ts";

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

type Listener = (...args: any[]) => void;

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
  req?: IncomingMessage;
  res?: ServerResponse;
  AppTree: ComponentType<any>;
}

export type NextPage<Props = {}, Initial = Props> = ComponentType<Props> & {
  getInitialProps?(context: NextPageContext): Initial | Promise<Initial>;
};

export interface AppContext {
  Component: NextPage<any>;
  AppTree: ComponentType<any>;
  ctx: NextPageContext;
  router: NextRouter;
}

export interface AppProps<PageProps = any> {
  Component: NextPage<any>;
  pageProps: PageProps;
  router: NextRouter;
}

export type AppType<PageProps = any> = ComponentType<AppProps<PageProps>> & {
  getInitialProps?(context: AppContext): object | Promise<object>;
};

export interface DocumentInitialProps {
  html: string;
  head?: (ReactElement | null)[];
  styles?: ReactNode;
}

type Enhancer<Component> = (component: Component) => Component;

export interface DocumentContext extends NextPageContext {
  renderPage(
    options?: Enhancer<NextPage<any>> | { enhanceApp?: Enhancer<AppType>; enhanceComponent?: Enhancer<NextPage<any>> },
  ): DocumentInitialProps | Promise<DocumentInitialProps>;
  defaultGetInitialProps(context: DocumentContext, options?: { nonce?: string }): Promise<DocumentInitialProps>;
}

export interface DocumentProps extends DocumentInitialProps {
  __NEXT_DATA__: { page: string; buildId: string; props?: any; query: ParsedUrlQuery; locale?: string };
  locale?: string;
}

export type DocumentType = ComponentType<DocumentProps> & {
  getInitialProps?(context: DocumentContext): Promise<DocumentInitialProps>;
};

export interface OriginProps {
  nonce?: string;
  crossOrigin?: "anonymous" | "use-credentials" | "";
}

export interface SingletonRouter extends NextRouter {
  router: NextRouter | null;
  ready(callback: () => void): void;
}
