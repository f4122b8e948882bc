import { createElement, type ReactNode } from "react";
import { preload } from "react-dom";
import { fontsByFile } from "virtual:selvage/app";

/** A component, because React takes hints only while it renders. */
function Fonts({ hrefs }: { hrefs: string[] }): ReactNode {
  for (const href of hrefs) preload(href, { as: "font", type: `font/${href.split(".").at(-1)}`, crossOrigin: "" });
  return null;
}

/** Preloads the fonts that one of the app's layouts or pages imports, however indirectly. */
export function fontsOf(path: string): ReactNode {
  const hrefs = fontsByFile?.[path];
  return hrefs && createElement(Fonts, { hrefs });
}
