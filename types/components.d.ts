import type { ComponentProps, ComponentType, ReactNode, ScriptHTMLAttributes } from "react";

type QueryValue = string | number | bigint | boolean | null | undefined;

export interface UrlObject {
  protocol?: string | null;
  href?: string | null;
  slashes?: boolean | null;
  auth?: string | null;
  host?: string | null;
  hostname?: string | null;
  port?: string | number | null;
  pathname?: string | null;
  search?: string | null;
  query?: string | Record<string, QueryValue | readonly QueryValue[]> | null;
  hash?: string | null;
}

export interface LinkProps {
  href: string | UrlObject;
  as?: string | UrlObject;
  replace?: boolean;
  scroll?: boolean;
  prefetch?: boolean | null | "auto" | "shell" | "prefetch" | "navigation";
  onNavigate?(event: { preventDefault(): void }): void;
  transitionTypes?: string[];
  /** The only child is the anchor. */
  legacyBehavior?: boolean;
  passHref?: boolean;
  shallow?: boolean;
  locale?: string | false;
}

export interface FormProps extends Omit<ComponentProps<"form">, "action"> {
  action: NonNullable<ComponentProps<"form">["action"]>;
  replace?: boolean;
  scroll?: boolean;
  prefetch?: boolean | null;
}

export interface ScriptProps extends Omit<ScriptHTMLAttributes<HTMLScriptElement>, "onLoad" | "onError"> {
  strategy?: "beforeInteractive" | "afterInteractive" | "lazyOnload" | "worker";
  onLoad?: (event: any) => void;
  /** Runs after the script has loaded, and again each time that the component mounts. */
  onReady?: () => void | null;
  onError?: (event: any) => void;
  stylesheets?: string[];
}

type Loaded<Props> = ComponentType<Props> | { default: ComponentType<Props> };
export type LoaderComponent<Props = object> = Promise<Loaded<Props>>;
export type Loader<Props = object> = (() => LoaderComponent<Props>) | LoaderComponent<Props>;

export interface DynamicOptionsLoadingProps {
  error?: Error | null;
  isLoading?: boolean;
  pastDelay?: boolean;
  retry?: () => void;
  timedOut?: boolean;
}

export interface DynamicOptions<Props = object> {
  loader?: Loader<Props>;
  loading?: (props: DynamicOptionsLoadingProps) => ReactNode;
  ssr?: boolean;
}

export interface NavigateOptions {
  scroll?: boolean;
  transitionTypes?: string[];
}

export interface PrefetchOptions {
  kind?: "auto" | "shell" | "full" | "prefetch" | "navigation";
  onInvalidate?: () => void;
}

export type WebVital = { id: string; value: number; startTime: number; attribution?: Record<string, unknown> } & (
  | { label: "web-vital"; name: "CLS" | "FCP" | "FID" | "INP" | "LCP" | "TTFB" }
  | { label: "custom"; name: "Next.js-hydration" | "Next.js-route-change-to-render" | "Next.js-render" }
);

declare module "react" {
  interface HTMLAttributes<T> extends DOMAttributes<T> {
    /** Tailwind classes, inside an `ImageResponse`. */
    tw?: string;
  }
}
