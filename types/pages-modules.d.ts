declare module "next/router" {
  import type { ComponentType } from "react";

  export type NextRouter = import("./pages.d.ts").NextRouter;
  export type RouterEvent = import("./pages.d.ts").RouterEvent;
  export type SingletonRouter = import("./pages.d.ts").SingletonRouter;
  export type Router = NextRouter;

  export const Router: SingletonRouter;
  export function useRouter(): NextRouter;
  export function withRouter<Props extends { router: NextRouter }>(
    Wrapped: ComponentType<Props>,
  ): ComponentType<Omit<Props, "router">>;
  export default Router;
}

declare module "next/compat/router" {
  export function useRouter(): import("./pages.d.ts").NextRouter | null;
}

declare module "next/head" {
  import type { ReactNode } from "react";

  export default function Head(props: { children?: ReactNode }): ReactNode;
}

declare module "next/app" {
  import { Component } from "react";

  export type AppContext = import("./pages.d.ts").AppContext;
  export type AppProps<PageProps = any> = import("./pages.d.ts").AppProps<PageProps>;
  export type AppType<PageProps = any> = import("./pages.d.ts").AppType<PageProps>;
  export type AppInitialProps<PageProps = any> = { pageProps: PageProps };
  export type NextWebVitalsMetric = import("./components.d.ts").WebVital;

  export default class App<Props = {}, PageProps = any, State = {}> extends Component<
    Props & AppProps<PageProps>,
    State
  > {
    static getInitialProps(context: AppContext): Promise<AppInitialProps>;
  }
}

declare module "next/document" {
  import { Component, type ComponentProps, type ReactNode } from "react";

  export type OriginProps = import("./pages.d.ts").OriginProps;
  export type DocumentContext = import("./pages.d.ts").DocumentContext;
  export type DocumentInitialProps = import("./pages.d.ts").DocumentInitialProps;
  export type DocumentProps = import("./pages.d.ts").DocumentProps;

  export function Html(props: ComponentProps<"html">): ReactNode;
  export function Head(props: ComponentProps<"head"> & OriginProps): ReactNode;
  export function Main(): ReactNode;
  export function NextScript(props: OriginProps): ReactNode;

  export default class Document<Props = {}> extends Component<DocumentProps & Props> {
    static getInitialProps(context: DocumentContext): Promise<DocumentInitialProps>;
  }
}
