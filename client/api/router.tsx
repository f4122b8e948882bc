"use client";
import { type ComponentType, type ReactNode, use } from "react";
import { PagesRouterContext } from "../pages/contexts.ts";
import { events, mounted } from "../pages/state.ts";
import type { NextPage, NextRouter, SingletonRouter } from "../../types/pages.d.ts";

export function useRouter(): NextRouter {
  const router = use(PagesRouterContext);
  if (!router)
    throw new Error(
      "NextRouter was not mounted: next/router works only under pages/. Under app/, use next/navigation.",
    );
  return router;
}

export function withRouter<Props extends { router: NextRouter }>(
  Wrapped: ComponentType<Props>,
): ComponentType<Omit<Props, "router">> {
  const WithRouter = (props: Omit<Props, "router">): ReactNode => (
    <Wrapped {...({ router: useRouter(), ...props } as Props)} />
  );
  return Object.assign(WithRouter, { getInitialProps: (Wrapped as NextPage).getInitialProps });
}

const always = {
  events,
  get router() {
    return mounted.router ?? null;
  },
  ready: (callback: () => void) =>
    mounted.router ? callback() : void (import.meta.env.SSR || mounted.onReady.push(callback)),
};

/** The router of the page on screen, for code outside components. */
const singleton = /* @__PURE__ */ new Proxy(always, {
  get: (own, name) => Reflect.get(name in own ? own : (mounted.router ?? own), name),
}) as SingletonRouter;

export { singleton as default, singleton as Router };
