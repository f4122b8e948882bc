import { basePath, i18n } from "virtual:selvage/settings";
import type { PageData } from "../../protocol/pages/data.ts";
import type { NextRouter, RouterEvent, RouterEvents, RouterMethods } from "../../types/pages.d.ts";

/** What `useRouter()` describes. */
export interface RouterState {
  data: PageData;
  /** Without `basePath` and locale. */
  asPath: string;
  isReady: boolean;
  defaultLocale: string | undefined;
}

type Listener = Parameters<RouterEvents["on"]>[1];
const listeners: Partial<Record<RouterEvent, Listener[]>> = {};

export const events: RouterEvents = {
  // The server would keep each request's listeners for ever.
  on: (type, listener) => void (import.meta.env.SSR || (listeners[type] = [...(listeners[type] ?? []), listener])),
  off: (type, listener) => void (listeners[type] = listeners[type]?.filter((other) => other !== listener)),
  emit: (type, ...args) => listeners[type]?.forEach((listener) => listener(...args)),
};

function onServer(): never {
  throw new Error("The router of next/router works only in the browser. Call it in an effect or an event handler.");
}

export const SERVER_METHODS: RouterMethods = {
  push: onServer,
  replace: onServer,
  prefetch: async () => {},
  beforePopState: onServer,
  reload: onServer,
  back: onServer,
  forward: onServer,
  events,
};

/** In the browser: the router of the page on screen. */
export const mounted: { router?: NextRouter; onReady: (() => void)[] } = { onReady: [] };

export function describeRouter(
  { data, asPath, isReady, defaultLocale }: RouterState,
  methods: RouterMethods,
): NextRouter {
  return {
    ...methods,
    route: data.page,
    pathname: data.page,
    query: data.query,
    asPath,
    basePath,
    locale: data.locale,
    locales: i18n?.locales,
    defaultLocale,
    domainLocales: i18n?.domains,
    isLocaleDomain: !import.meta.env.SSR && Boolean(i18n?.domains?.some(({ domain }) => domain === location.host)),
    isReady,
    isFallback: data.isFallback ?? false,
    isPreview: data.isPreview ?? false,
  };
}
