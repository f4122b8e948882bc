import type { Query } from "../page-props.ts";

/** Where a page's props come from. Only "initial" has them made in the browser on a navigation. */
export type PageMode = "none" | "static" | "server" | "initial";

/** The browser's files for one page. */
export interface PageFiles {
  module: string;
  /** What `module` imports. */
  scripts: string[];
  styles: string[];
}

/** All that the browser needs to show one page. A document holds it as `__NEXT_DATA__`. */
export interface PageData {
  /** The route's pattern. */
  page: string;
  buildId: string;
  mode: PageMode;
  files: PageFiles;
  /** The props of `_app`. Absent if they have yet to be made. */
  props?: Record<string, unknown>;
  query: Query;
  isFallback?: true;
  isPreview?: true;
  /** It stands in for the page that the URL names. */
  isError?: true;
  locale?: string;
}

/** The body of a reply to the router is the props, as in Next.js. This header has the rest, as encoded JSON. */
export const PAGE_HEADER = "x-selvage-page";
export type PageFacts = Omit<PageData, "props"> & { hasProps: boolean };

export const DATA_FOLDER = "/_next/data";

export const DATA_ELEMENT_ID = "__NEXT_DATA__";
export const ROOT_ELEMENT_ID = "__next";
export const ERROR_PAGE = "/_error";
