import { type ReactNode, useMemo } from "react";
import { parseFolder } from "../../protocol/folder.ts";
import { addLocale } from "../../protocol/pages/locales.ts";
import { type Params, patternSegments } from "../../protocol/route-trie.ts";
import { ParamsContext, PathnameContext, type Router, RouterContext, SearchContext } from "../tree/contexts.ts";
import { PagesRouterContext } from "./contexts.ts";
import type { AppType, NextPage, NextPageContext, NextRouter } from "../../types/pages.d.ts";
import { pathOf, resolveDestination, searchOf } from "./urls.ts";

interface ShellProps {
  App: AppType;
  Component: NextPage;
  props: object | undefined;
  router: NextRouter;
}

/** Lets `next/link`, `next/form` and the hooks of `next/navigation` work under `pages/`. */
function adapt(router: NextRouter): Router {
  const adapted: Router = {
    push: (href, options) => void router.push(href, undefined, { scroll: options?.scroll }),
    replace: (href, options) => void router.replace(href, undefined, { scroll: options?.scroll }),
    prefetch: (href) => void router.prefetch(href, undefined, { locale: false }),
    refresh: router.reload,
    back: router.back,
    forward: router.forward,
    forLink({ href, as, locale, shallow, scroll }) {
      const to = resolveDestination(href, as, locale, router);
      const go = (method: "push" | "replace") => () =>
        void router[method](href, as, { locale, shallow, scroll: scroll ?? !shallow });
      // A link that names its locale always spells it, as the home page could otherwise lead to the visitor's own.
      const target = to.external ?? addLocale(to.as, to.locale, locale ? undefined : router.defaultLocale);
      return { ...adapted, target, push: go("push"), replace: go("replace") };
    },
  };
  return adapted;
}

function paramsIn({ pathname, query }: NextRouter): Params {
  const names = patternSegments(pathname)
    .map(parseFolder)
    .flatMap((folder) => ("param" in folder ? [folder.param] : []));
  return Object.fromEntries(names.flatMap((name) => (query[name] ? [[name, query[name]]] : [])));
}

export function Shell({ App, Component, props, router }: ShellProps): ReactNode {
  const [adapted, params] = useMemo(() => [adapt(router), paramsIn(router)] as const, [router]);
  return (
    <PagesRouterContext value={router}>
      <RouterContext value={adapted}>
        <PathnameContext value={pathOf(router.asPath)}>
          <SearchContext value={router.isReady ? searchOf(router.asPath) : ""}>
            <ParamsContext value={params}>
              <App pageProps={{}} {...props} Component={Component} router={router} />
            </ParamsContext>
          </SearchContext>
        </PathnameContext>
      </RouterContext>
    </PagesRouterContext>
  );
}

/** Runs the `getInitialProps` of `_app`, or else that of the page. */
export async function initialPropsOf(
  App: AppType,
  Component: NextPage,
  ctx: NextPageContext,
  router: NextRouter,
): Promise<{ pageProps?: object }> {
  if (App.getInitialProps) return (await App.getInitialProps({ Component, ctx, router, AppTree: ctx.AppTree })) ?? {};
  return { pageProps: (await Component.getInitialProps?.(ctx)) ?? {} };
}
