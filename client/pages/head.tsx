import { type ReactNode, use, useId, useLayoutEffect, useState } from "react";
import { HeadCollector, PagesRouterContext } from "./contexts.ts";
import { mountHead } from "./head-dom.ts";

let count = 0;

/** Puts its children into `<head>`. As in Next.js, it does nothing under `app/`, which has the Metadata API. */
export default function Head({ children }: { children?: ReactNode }): ReactNode {
  const id = useId();
  const [order] = useState(() => count++);
  const isActive = use(PagesRouterContext) !== null;
  use(HeadCollector)?.set(id, children);
  useLayoutEffect(() => (isActive ? mountHead(id, order, children) : undefined));
  return null;
}
