// What selvage's own components import from React 19, on React 18. Only `pages/` runs here.
import { cloneElement as clone, type Context, createElement, type ReactElement, useContext } from "react";
import { HeadCollector } from "../pages/contexts.ts";
import { adaptProps, type Props } from "./props.ts";

/** Under `pages/`, nothing reads a promise with it. */
export const use = <Value>(context: Context<Value>): Value => useContext(context);

/** As in Next.js, a link under `pages/` is never pending. */
export const useOptimistic = <Value>(value: Value): [Value, () => void] => [value, () => {}];

export const cloneElement = (element: ReactElement, props: Props): ReactElement => clone(element, adaptProps(props));

function addToHead(props: Props): void {
  const key = `${props.rel} ${props.href}`;
  useContext(HeadCollector)?.set(key, createElement("link", { key, ...adaptProps(props) }));
}

export function preload(href: string, options: Props): void {
  addToHead({ rel: "preload", href, ...options });
}

/** Only stylesheets come this way. */
export function preinit(href: string): void {
  if (import.meta.env.SSR || document.querySelector(`link[href="${CSS.escape(href)}"][data-preinit]`)) return;
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  link.dataset.preinit = "";
  document.head.append(link);
}
