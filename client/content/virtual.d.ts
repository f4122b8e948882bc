declare module "virtual:selvage/images" {
  /** Both in ascending order. */
  export const deviceWidths: number[];
  export const widths: number[];
  export const qualities: number[];
  export const endpoint: string;
  export const assetPrefix: string;
  export const isUnoptimized: boolean;
  export const needsLoader: boolean;
  export const allowsSvg: boolean;
  export const remotePatterns: import("../../protocol/content/images.ts").SourcePattern[];
  export const appLoader: import("../../types/image.d.ts").ImageLoader | undefined;
}

declare module "virtual:selvage/client-start" {
  /** Absent in an app that does not import `next/script`. */
  export const beforeHydration: (() => Promise<void>) | undefined;
  /** The exports of `instrumentation-client` and of what the config injects. Importing this runs them. */
  export const clientHooks:
    { onRouterTransitionStart?(url: string, type: "push" | "replace" | "traverse"): void }[] | undefined;
}
