import { beforeHydration } from "virtual:selvage/client-start";
import { Component, type ReactNode, startTransition, StrictMode, useEffect, useLayoutEffect } from "react";
import { hydrateRoot } from "react-dom/client";
import { appModule, loadVitals } from "virtual:selvage/pages-shell";
import { i18n, reactStrictMode } from "virtual:selvage/settings";
import { DATA_ELEMENT_ID, ERROR_PAGE, type PageData, ROOT_ELEMENT_ID } from "../../protocol/pages/data.ts";
import { defaultLocaleOn } from "../../protocol/pages/locales.ts";
import { loadDocument } from "../router/full-load.ts";
import { announcePage } from "../tree/announcer.ts";
import BuiltInErrorPage from "../pages/error-page.tsx";
import { loadComponent } from "../pages/requests.ts";
import { change, errorView, methods, onPopState, screen, type View } from "../pages/router.ts";
import { Shell } from "../pages/shell.tsx";
import { describeRouter, mounted } from "../pages/state.ts";
import type { NextRouter } from "../../types/pages.d.ts";
import { fromBrowser, matchPattern, searchOf } from "../pages/urls.ts";

/** Shows `_error` in place of a page that throws. If that throws too, the built-in page shows, without `_app`. */
class Boundary extends Component<{ view: View; children: ReactNode }> {
  override state: { view?: View; hasFailed?: boolean } = {};

  static getDerivedStateFromProps({ view }: Boundary["props"], state: { view?: View }) {
    return view === state.view ? null : { view, hasFailed: false };
  }

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidCatch(error: unknown): void {
    if (this.props.view.data.page !== ERROR_PAGE) void errorView(error, this.props.view).then(screen.show);
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;
    return this.props.view.data.page === ERROR_PAGE && <BuiltInErrorPage />;
  }
}

interface RootProps {
  view: View;
  router: NextRouter;
  onCommit?(): void;
  onPainted(): void;
}

function Root({ view, router, onCommit, onPainted }: RootProps): ReactNode {
  useLayoutEffect(() => void onCommit?.(), [onCommit]);
  useEffect(() => {
    onPainted();
    // After `next/head` has set the title.
    queueMicrotask(announcePage);
  }, [onPainted]);
  const page = (
    <Boundary view={view}>
      <Shell App={appModule.default} Component={view.Component} props={view.data.props} router={router} />
    </Boundary>
  );
  return import.meta.env.DEV && reactStrictMode ? <StrictMode>{page}</StrictMode> : page;
}

async function start(): Promise<void> {
  const data: PageData = JSON.parse(document.getElementById(DATA_ELEMENT_ID)!.textContent);
  // Analytics and test tools look for these.
  const next = {
    get router() {
      return mounted.router;
    },
  };
  Object.assign(window, { [DATA_ELEMENT_ID]: data, next });
  const [, asPath = "/"] = fromBrowser(new URL(location.href)) ?? [];
  const Page = await loadComponent(data.files);
  if (!Page) return void loadDocument(location.href, "replace");
  if (beforeHydration) await beforeHydration();

  // A stored page was rendered without the query, and a shell without the params too.
  const isShell = data.mode === "none" && data.page.includes("/[");
  const lacksQuery = (data.mode === "none" || data.mode === "static") && searchOf(asPath) !== "";
  const isReady = !isShell && !lacksQuery && !data.isFallback;
  const defaultLocale = i18n && defaultLocaleOn(i18n, location.host);
  const first: View = { data, Component: Page, asPath: isShell ? data.page : asPath, isReady, defaultLocale };

  let root: ReturnType<typeof hydrateRoot> | undefined;
  let waiting: (() => void)[] = [];
  screen.show = (view, onCommit) =>
    new Promise((resolve) => {
      if (view.data.locale !== (screen.view ?? view).data.locale) document.documentElement.lang = view.data.locale!;
      screen.view = view;
      mounted.router = describeRouter(view, methods);
      // A view that a later one overtakes never reaches the screen, and ends with that one.
      waiting.push(resolve);
      const onPainted = () => (waiting = waiting.filter((done) => done()));
      const element = <Root view={view} router={mounted.router} onCommit={onCommit} onPainted={onPainted} />;
      startTransition(
        () =>
          void (root ? root.render(element) : (root = hydrateRoot(document.getElementById(ROOT_ELEMENT_ID)!, element))),
      );
    });

  const hydrated = screen.show(first);
  const here = { url: asPath, as: asPath, locale: data.locale };
  history.replaceState({ url: asPath, as: asPath, options: { locale: data.locale }, __N: true }, "");
  addEventListener("popstate", onPopState);
  for (const callback of mounted.onReady.splice(0)) callback();
  await hydrated;
  void loadVitals?.().then(({ observeVitals }) =>
    observeVitals((metric) =>
      appModule.reportWebVitals?.({ ...metric, label: "web-vital", startTime: metric.entries[0]?.startTime ?? 0 }),
    ),
  );
  if (isReady || screen.view !== first) return;
  // Only the server knows the params of a URL that it has rewritten.
  const shallow = !data.isFallback && (data.isError || matchPattern(data.page, asPath) !== undefined);
  await change(here, { history: "replace", shallow, scroll: false, isQuiet: true });
}

void start();
