/// <reference types="styled-jsx/global" />

/** The file that the build writes fills these in, by route. */
interface SelvageRouteParams {}
interface SelvageLayoutSlots {}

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

declare namespace NodeJS {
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
