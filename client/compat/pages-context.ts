"use client";

export { PagesRouterContext as RouterContext } from "../pages/contexts.ts";
