import { type ComponentType, createElement, Fragment, lazy, type ReactNode, Suspense } from "react";
import { preinit } from "react-dom";
import type { DynamicOptions, Loader } from "../../types/components.d.ts";
import { BrowserOnly } from "../content/browser-only.tsx";

/** The build adds `styles` on the server: the stylesheets of what is loaded, as URLs or as elements. */
export default function dynamic<Props = object>(
  source: Loader<Props> | DynamicOptions<Props>,
  options?: DynamicOptions<Props>,
  styles: ReactNode[] = [],
): ComponentType<Props> {
  const settings = typeof source === "function" || source instanceof Promise ? { loader: source } : source;
  const { loader, loading: Loading, ssr = true }: DynamicOptions<Props> = { ...settings, ...options };
  const Lazy = lazy(async () => {
    const loaded = await (typeof loader === "function" ? loader() : loader);
    if (!loaded) throw new TypeError("The loader given to dynamic() returned no component.");
    return { default: ("default" in loaded ? loaded.default : loaded) as ComponentType<object> };
  });
  const elements = styles.filter((style) => typeof style !== "string");

  return function Dynamic(props: Props): ReactNode {
    for (const href of styles) if (typeof href === "string") preinit(href, { as: "style", precedence: "dynamic" });
    const fallback = Loading ? <Loading isLoading pastDelay error={null} /> : null;
    const component = <Lazy {...(props as object)} />;
    const content = elements.length > 0 ? createElement(Fragment, null, ...elements, component) : component;
    if (ssr && !Loading) return content;
    return (
      <Suspense fallback={fallback}>
        {ssr ? content : <BrowserOnly fallback={fallback}>{content}</BrowserOnly>}
      </Suspense>
    );
  };
}
