import type { ReactNode } from "react";
import { fontsByFile } from "virtual:selvage/fonts";

/** Preloads the fonts that one of the app's layouts or pages imports, however indirectly. */
export function fontLinks(path: string): ReactNode {
  return fontsByFile?.[path]?.map((href) => (
    <link key={href} rel="preload" as="font" href={href} type={`font/${href.split(".").at(-1)}`} crossOrigin="" />
  ));
}
