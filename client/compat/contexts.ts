"use client";

// The contexts that libraries import from the internals of Next.js, to wrap the router or to freeze a page that leaves.
export {
  NodeContext as LayoutRouterContext,
  ParamsContext as PathParamsContext,
  PathnameContext,
  RouterContext as AppRouterContext,
} from "../tree/contexts.ts";
