declare module "next" {
  import type { IncomingMessage, ServerResponse } from "node:http";

  export type NextConfig = import("./config.d.ts").NextConfig;
  export type Metadata = import("./metadata.d.ts").Metadata;
  export type ResolvedMetadata = import("./metadata.d.ts").ResolvedMetadata;
  export type ResolvingMetadata = import("./metadata.d.ts").ResolvingMetadata;
  export type Viewport = import("./metadata.d.ts").Viewport;
  export type ResolvedViewport = Viewport;
  export type ResolvingViewport = import("./metadata.d.ts").ResolvingViewport;
  export type Route<Href extends string = string> = import("./links.d.ts").Route<Href>;
  export type ServerRuntime = "nodejs" | "experimental-edge" | "edge" | undefined;
  export type FileSizeSuffix = `${"k" | "K" | "m" | "M" | "g" | "G" | "t" | "T" | "p" | "P"}${"b" | "B"}`;
  export type SizeLimit = number | `${number}${FileSizeSuffix}`;
  export type ResponseLimit = SizeLimit | boolean;
  export type Instant = boolean | { level?: "warning" };
  export type RouterTransitionType = "push" | "replace" | "traverse";

  export namespace MetadataRoute {
    type Robots = import("./metadata.d.ts").Robots;
    type Sitemap = import("./metadata.d.ts").Sitemap;
    interface Manifest {
      name?: string;
      short_name?: string;
      description?: string;
      start_url?: string;
      display?: "fullscreen" | "standalone" | "minimal-ui" | "browser";
      background_color?: string;
      theme_color?: string;
      icons?: { src: string; type?: string; sizes?: string; purpose?: string }[];
      shortcuts?: { name: string; short_name?: string; description?: string; url: string; icons?: Manifest["icons"] }[];
      screenshots?: {
        src: string;
        type?: string;
        sizes?: string;
        label?: string;
        form_factor?: "narrow" | "wide";
        platform?: string;
      }[];
      id?: string;
      scope?: string;
      lang?: string;
      dir?: "ltr" | "rtl" | "auto";
      categories?: string[];
      display_override?: (Manifest["display"] | "window-controls-overlay")[];
      orientation?: "any" | "natural" | `${"landscape" | "portrait"}${"" | "-primary" | "-secondary"}`;
      prefer_related_applications?: boolean;
      related_applications?: { platform: string; url: string; id?: string }[];
      protocol_handlers?: { protocol: string; url: string }[];
      file_handlers?: { action: string; accept: Record<string, string[]> }[];
      launch_handler?: { client_mode: string | string[] };
      share_target?: { action: string; method?: string; enctype?: string; params: Record<string, unknown> };
    }
  }

  export namespace Instrumentation {
    type onRequestError = (
      error: unknown,
      request: Readonly<import("./server.d.ts").InstrumentedRequest>,
      context: Readonly<import("./server.d.ts").RequestErrorContext>,
    ) => void | Promise<void>;
  }

  type Query = import("./pages.d.ts").ParsedUrlQuery;
  type Cookies = Partial<Record<string, string>>;
  type Props = Record<string, any>;

  export type NextPage<Own = {}, Initial = Own> = import("./pages.d.ts").NextPage<Own, Initial>;
  export type NextPageContext = import("./pages.d.ts").NextPageContext;
  export type NextComponentType<_Context = NextPageContext, Initial = {}, Own = {}> = NextPage<Own, Initial>;
  export type PreviewData = string | false | object | undefined;
  export type Redirect = { destination: string; basePath?: false } & (
    { permanent: boolean } | { statusCode: 301 | 302 | 303 | 307 | 308 }
  );

  export interface PageConfig {
    runtime?: ServerRuntime;
    api?: {
      bodyParser?: false | { sizeLimit?: SizeLimit };
      responseLimit?: SizeLimit | boolean;
      externalResolver?: true;
    };
    maxDuration?: number;
  }

  export interface GetStaticPathsContext {
    locales?: string[];
    defaultLocale?: string;
  }

  interface DataContext<Params, Preview> extends GetStaticPathsContext {
    params?: Params;
    preview?: boolean;
    previewData?: Preview;
    draftMode?: boolean;
    locale?: string;
  }

  export interface GetStaticPropsContext<Params extends Query = Query, Preview = PreviewData> extends DataContext<
    Params,
    Preview
  > {
    revalidateReason?: "build" | "stale" | "on-demand";
  }

  export interface GetServerSidePropsContext<Params extends Query = Query, Preview = PreviewData> extends DataContext<
    Params,
    Preview
  > {
    req: IncomingMessage & { cookies: Cookies };
    res: ServerResponse;
    query: Query;
    resolvedUrl: string;
  }

  export type GetServerSidePropsResult<Own> =
    { props: Own | Promise<Own> } | { redirect: Redirect } | { notFound: true };
  export type GetStaticPropsResult<Own> = ({ props: Own } | { redirect: Redirect } | { notFound: true }) & {
    revalidate?: number | boolean;
  };

  export interface GetStaticPathsResult<Params extends Query = Query> {
    paths: (string | { params: Params; locale?: string })[];
    fallback: boolean | "blocking";
  }

  export type GetStaticProps<Own extends Props = Props, Params extends Query = Query, Preview = PreviewData> = (
    context: GetStaticPropsContext<Params, Preview>,
  ) => GetStaticPropsResult<Own> | Promise<GetStaticPropsResult<Own>>;
  export type GetServerSideProps<Own extends Props = Props, Params extends Query = Query, Preview = PreviewData> = (
    context: GetServerSidePropsContext<Params, Preview>,
  ) => Promise<GetServerSidePropsResult<Own>>;
  export type GetStaticPaths<Params extends Query = Query> = (
    context: GetStaticPathsContext,
  ) => GetStaticPathsResult<Params> | Promise<GetStaticPathsResult<Params>>;
  export type InferGetStaticPropsType<Get extends (context: any) => any> = Awaited<
    Extract<Awaited<ReturnType<Get>>, { props: any }>["props"]
  >;
  export type InferGetServerSidePropsType<Get extends (context: any) => any> = InferGetStaticPropsType<Get>;

  export interface NextApiRequest extends IncomingMessage {
    query: Query;
    cookies: Cookies;
    body: any;
    env: Record<string, string | undefined>;
    draftMode?: boolean;
    preview?: boolean;
    previewData?: PreviewData;
  }

  export interface NextApiResponse<Data = any> extends ServerResponse {
    status(code: number): this;
    send(body: Data): void;
    json(body: Data): void;
    redirect(...args: [url: string] | [status: number, url: string]): this;
    setDraftMode(options: { enable: boolean }): this;
    setPreviewData(data: object | string, options?: { maxAge?: number; path?: string }): this;
    clearPreviewData(options?: { path?: string }): this;
    revalidate(path: string, options?: { unstable_onlyGenerated?: boolean }): Promise<void>;
  }

  export type NextApiHandler<Data = any> = (req: NextApiRequest, res: NextApiResponse<Data>) => unknown;
}

declare module "next/types" {
  export * from "next";
}

declare module "next/constants" {
  export const PHASE_ANALYZE: "phase-analyze";
  export const PHASE_DEVELOPMENT_SERVER: "phase-development-server";
  export const PHASE_EXPORT: "phase-export";
  export const PHASE_INFO: "phase-info";
  export const PHASE_PRODUCTION_BUILD: "phase-production-build";
  export const PHASE_PRODUCTION_SERVER: "phase-production-server";
  export const PHASE_TEST: "phase-test";
  export type PHASE_TYPE =
    `phase-${"analyze" | "development-server" | "export" | "info" | "production-build" | "production-server" | "test"}`;
}
