declare module "next/navigation" {
  import type { ReactNode } from "react";

  type NavigateOptions = import("./components.d.ts").NavigateOptions;
  type Params = Record<string, string | string[] | undefined>;

  export interface AppRouterInstance {
    push(href: string, options?: NavigateOptions): void;
    replace(href: string, options?: NavigateOptions): void;
    prefetch(href: string, options?: import("./components.d.ts").PrefetchOptions): void;
    refresh(): void;
    back(): void;
    forward(): void;
    readonly bfcacheId: string;
  }

  export class ReadonlyURLSearchParams extends URLSearchParams {}
  export const RedirectType: { readonly push: "push"; readonly replace: "replace" };
  export type RedirectType = "push" | "replace";

  export function redirect(url: string, type?: RedirectType): never;
  export function permanentRedirect(url: string, type?: RedirectType): never;
  export function notFound(): never;
  export function forbidden(): never;
  export function unauthorized(): never;
  export function unstable_rethrow(error: unknown): void;
  export function unstable_isUnrecognizedActionError(error: unknown): error is Error;
  export function useRouter(): AppRouterInstance;
  export function usePathname(): string;
  export function useParams<Shape extends Params = Params>(): Shape;
  export function useSearchParams(): ReadonlyURLSearchParams;
  export function useSelectedLayoutSegment(parallelRouteKey?: string): string | null;
  export function useSelectedLayoutSegments(parallelRouteKey?: string): string[];
  export function useServerInsertedHTML(callback: () => ReactNode): void;
}

declare module "next/link" {
  import type { ComponentProps, ReactNode } from "react";

  export type LinkProps<_Path = string> = import("./components.d.ts").LinkProps;
  export function useLinkStatus(): { pending: boolean };
  export default function Link(props: LinkProps & Omit<ComponentProps<"a">, keyof LinkProps>): ReactNode;
}

declare module "next/form" {
  export type FormProps = import("./components.d.ts").FormProps;
  export default function Form(props: FormProps): import("react").ReactNode;
}

declare module "next/script" {
  export type ScriptProps = import("./components.d.ts").ScriptProps;
  export default function Script(props: ScriptProps): import("react").ReactNode;
}

declare module "next/dynamic" {
  export type Loader<Props = {}> = import("./components.d.ts").Loader<Props>;
  export type DynamicOptions<Props = {}> = import("./components.d.ts").DynamicOptions<Props>;
  export type DynamicOptionsLoadingProps = import("./components.d.ts").DynamicOptionsLoadingProps;
  export default function dynamic<Props = {}>(
    source: Loader<Props> | DynamicOptions<Props>,
    options?: DynamicOptions<Props>,
  ): import("react").ComponentType<Props>;
}

declare module "next/image" {
  export type ImageProps = import("./image.d.ts").ImageProps;
  export type ImageLoader = import("./image.d.ts").ImageLoader;
  export type ImageLoaderProps = import("./image.d.ts").ImageLoaderProps;
  export type StaticImageData = import("./image.d.ts").StaticImageData;
  export function getImageProps(props: ImageProps): { props: import("./image.d.ts").ImgProps };
  export default function Image(props: ImageProps): import("react").ReactNode;
}

declare module "next/legacy/image" {
  export type ImageProps = Omit<import("./image.d.ts").ImageProps, "alt"> & { alt?: string };
  export default function Image(props: ImageProps): import("react").ReactNode;
}

declare module "next/error" {
  import { Component, type ReactNode } from "react";

  export interface ErrorInfo {
    error: any;
    reset(): void;
    retry(): void;
  }

  export interface ErrorProps {
    statusCode?: number;
    title?: string;
  }

  export function catchError<Props extends object>(
    fallback: (props: Props, info: ErrorInfo) => ReactNode,
  ): (props: Props & { children?: ReactNode }) => ReactNode;

  export default class ErrorPage<Props = {}> extends Component<Props & ErrorProps> {
    static getInitialProps(context: import("./pages.d.ts").NextPageContext): ErrorProps | Promise<ErrorProps>;
  }
}

declare module "next/web-vitals" {
  export function useReportWebVitals(report: (metric: import("web-vitals").Metric) => void): void;
}

declare module "next/font" {
  export interface NextFont {
    className: string;
    style: { fontFamily: string; fontWeight?: number; fontStyle?: string };
  }

  export interface NextFontWithVariable extends NextFont {
    variable: string;
  }
}

declare module "next/font/local" {
  interface Face {
    weight?: string;
    style?: string;
  }

  interface Options extends Face {
    src: string | (Face & { path: string })[];
    display?: "auto" | "block" | "swap" | "fallback" | "optional";
    adjustFontFallback?: "Arial" | "Times New Roman" | false;
    fallback?: string[];
    preload?: boolean;
    variable?: string;
    declarations?: { prop: string; value: string }[];
  }

  export default function localFont(options: Options): import("next/font").NextFontWithVariable;
}

// It has an export for each of Google's families, and the build checks the name and the options.
declare module "next/font/google";
