"use client";
import { use } from "react";
import { PagesRouterContext } from "../../pages/contexts.ts";
import type { NextRouter } from "../../../types/pages.d.ts";

/** For components that both routers render: null under `app/`. */
export function useRouter(): NextRouter | null {
  return use(PagesRouterContext);
}
