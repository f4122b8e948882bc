declare module "next/navigation" {
  import type { Context, ReactNode } from "react";

  type Route<Href> = import("./links.d.ts").Route<Href>;
  type NavigateOptions = import("./components.d.ts").NavigateOptions;
  type Params = Record<string, string | string[] | undefined>;

  export interface AppRouterInstance {
    push<Href extends string>(href: Route<Href>, options?: NavigateOptions): void;
    replace<Href extends string>(href: Route<Href>, options?: NavigateOptions): void;
    prefetch<Href extends string>(href: Route<Href>, options?: import("./components.d.ts").PrefetchOptions): void;
    refresh(): void;
    back(): void;
    forward(): void;
    readonly bfcacheId: string;
  }

  export class ReadonlyURLSearchParams extends URLSearchParams {}
  export const RedirectType: { readonly push: "push"; readonly replace: "replace" };
  export type RedirectType = "push" | "replace";

  export function redirect<Href extends string>(url: Route<Href>, type?: RedirectType): never;
  export function permanentRedirect<Href extends string>(url: Route<Href>, type?: RedirectType): never;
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
  export const ServerInsertedHTMLContext: Context<((callback: () => ReactNode) => void) | null>;
  export function useServerInsertedHTML(callback: () => ReactNode): void;
}

declare module "next/link" {
  import type { AnchorHTMLAttributes, ReactNode, RefAttributes } from "react";

  type Anchor = AnchorHTMLAttributes<HTMLAnchorElement>;
  type Own = import("./components.d.ts").LinkProps;

  export interface LinkProps<Href = any>
    extends Omit<Own, "href">, Pick<Anchor, "onClick" | "onMouseEnter" | "onTouchStart"> {
    href: import("./links.d.ts").Route<Href> | import("./components.d.ts").UrlObject;
  }

  export function useLinkStatus(): { pending: boolean };
  const Link: {
    <Href extends string = any>(
      props: LinkProps<Href> & Omit<Anchor, keyof LinkProps> & RefAttributes<HTMLAnchorElement>,
    ): ReactNode;
    displayName?: string;
  };
  export default Link;
}

declare module "next/form" {
  export type FormProps = import("./components.d.ts").FormProps;
  export default function Form<Href extends string>(
    props: Omit<FormProps, "action"> & {
      action: import("./links.d.ts").Route<Href> | Exclude<FormProps["action"], string>;
    },
  ): import("react").ReactNode;
}

declare module "next/script" {
  export type ScriptProps = import("./components.d.ts").ScriptProps;
  export type Props = ScriptProps;
  export default function Script(props: ScriptProps): import("react").ReactNode;
}

declare module "next/dynamic" {
  export type Loader<Props = {}> = import("./components.d.ts").Loader<Props>;
  export type DynamicOptions<Props = {}> = import("./components.d.ts").DynamicOptions<Props>;
  export type DynamicOptionsLoadingProps = import("./components.d.ts").DynamicOptionsLoadingProps;
  export type LoaderComponent<Props = {}> = import("./components.d.ts").LoaderComponent<Props>;
  export type LoaderMap = Record<string, () => Loader<any>>;
  export type LoadableOptions<Props = {}> = DynamicOptions<Props>;
  export type LoadableGeneratedOptions = { webpack?(): any; modules?(): LoaderMap };
  export type LoadableComponent<Props = {}> = import("react").ComponentType<Props>;
  export type LoadableFn<Props = {}> = (options: DynamicOptions<Props>) => LoadableComponent<Props>;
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
  export type { ImageLoader, ImageLoaderProps, StaticImageData } from "next/image";
  export type ImageProps = import("./image.d.ts").LegacyImageProps;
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
  export function useReportWebVitals(report: (metric: any) => void): void;
}

declare module "next/font" {
  export interface NextFont {
    className: string;
    style: { fontFamily: string; fontWeight?: number; fontStyle?: string };
  }

  export interface NextFontWithVariable extends NextFont {
    variable: string;
  }

  /** With `variable` among its options, a font has one. */
  export type FontFor<Variable> = Variable extends undefined ? NextFont : NextFontWithVariable;

  type FontOptions<Variable> = {
    variable?: Variable;
    display?: "auto" | "block" | "swap" | "fallback" | "optional";
    preload?: boolean;
    fallback?: string[];
  };

  type GoogleOptions<Variable, Weight, Style, Subset, Axis> = FontOptions<Variable> & {
    weight?: Weight | Exclude<Weight, "variable">[];
    style?: Style | Style[];
    subsets?: Subset[];
    axes?: Axis[];
    adjustFontFallback?: boolean;
  };

  /** A family that is not variable needs a weight. */
  export type GoogleFont<Weight, Style, Subset, Axis> = <Variable extends `--${string}` | undefined = undefined>(
    ...options: "variable" extends Weight
      ? [options?: GoogleOptions<Variable, Weight, Style, Subset, Axis>]
      : [options: GoogleOptions<Variable, Weight, Style, Subset, Axis> & { weight: unknown }]
  ) => FontFor<Variable>;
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
