/// <reference types="styled-jsx/global" />

/** The file that the build writes fills these in, by route. */
interface SelvageRouteParams {}
interface SelvageLayoutSlots {}
/** With `typedRoutes`, its keys are the patterns that a link may lead to. */
interface SelvageLinks {}

/** `wrangler types --env-interface CloudflareEnv` fills this in. */
interface CloudflareEnv {}

interface RouteContext<Route extends keyof SelvageRouteParams> {
  params: Promise<SelvageRouteParams[Route]>;
}

interface PageProps<Route extends keyof SelvageRouteParams> extends RouteContext<Route> {
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

type LayoutProps<Route extends keyof SelvageRouteParams> = RouteContext<Route> &
  Record<
    "children" | (Route extends keyof SelvageLayoutSlots ? SelvageLayoutSlots[Route] : never),
    import("react").ReactNode
  >;

interface NextFetchRequestConfig {
  revalidate?: number | false;
  tags?: string[];
}

interface RequestInit {
  next?: NextFetchRequestConfig;
}

declare var AsyncLocalStorage: typeof import("node:async_hooks").AsyncLocalStorage;

interface ImportMetaEnv {
  readonly DEV: boolean;
  readonly PROD: boolean;
  readonly SSR: boolean;
  readonly MODE: string;
  readonly BASE_URL: string;
}

interface ImportMetaGlobOptions {
  import?: string;
  query?: string | Record<string, string | number | boolean>;
  base?: string;
}

interface ImportMeta {
  readonly env: ImportMetaEnv;
  glob<Module = unknown>(
    patterns: string | string[],
    options: ImportMetaGlobOptions & { eager: true },
  ): Record<string, Module>;
  glob<Module = unknown>(
    patterns: string | string[],
    options?: ImportMetaGlobOptions & { eager?: false },
  ): Record<string, () => Promise<Module>>;
}

declare namespace NodeJS {
  interface Process {
    /** @deprecated Use `typeof window`. */
    readonly browser: boolean;
  }

  interface Require {
    context(
      folder: string,
      isDeep?: boolean,
      filter?: RegExp,
      mode?: string,
    ): { (path: string): any; keys(): string[]; resolve(path: string): string };
  }

  interface ProcessEnv {
    readonly NODE_ENV: "development" | "production" | "test";
  }
}

declare module "server-only" {}
declare module "client-only" {}

declare module "*.module.css" {
  const classes: Readonly<Record<string, string>>;
  export default classes;
}

declare module "*.png" {
  const image: import("./image.d.ts").StaticImageData;
  export default image;
}

// A loader may turn these into components.
declare module "*.svg" {
  const image: any;
  export default image;
}

declare module "*.module.scss" {
  export { default } from "*.module.css";
}

declare module "*.module.sass" {
  export { default } from "*.module.css";
}

declare module "*.jpg" {
  export { default } from "*.png";
}

declare module "*.jpeg" {
  export { default } from "*.png";
}

declare module "*.gif" {
  export { default } from "*.png";
}

declare module "*.webp" {
  export { default } from "*.png";
}

declare module "*.avif" {
  export { default } from "*.png";
}

declare module "*.ico" {
  export { default } from "*.png";
}

declare module "*.bmp" {
  export { default } from "*.png";
}

declare module "*.css" {}
declare module "*.scss" {}
declare module "*.sass" {}
