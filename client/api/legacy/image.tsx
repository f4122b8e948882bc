"use client";
import type { CSSProperties, ReactNode } from "react";
import type { ImageProps, LegacyImageProps } from "../../../types/image.d.ts";
import { imgPropsOf } from "../../content/image-props.ts";
import { Image } from "../../content/image.tsx";

/** So that the app's rules for `span` do not reach the wrappers. */
const BARE: CSSProperties = {
  boxSizing: "border-box",
  background: "none",
  opacity: 1,
  border: 0,
  margin: 0,
  padding: 0,
};
const COVERING: CSSProperties = { position: "absolute", inset: 0 };
/** Unlike a width and a height, these limits hold against a stylesheet's `img { height: auto }`. */
const FITTED: CSSProperties = {
  width: 0,
  height: 0,
  minWidth: "100%",
  maxWidth: "100%",
  minHeight: "100%",
  maxHeight: "100%",
};

/** The older component. A wrapper holds the box that `layout`, `width` and `height` give, and the image fills it. */
export default function LegacyImage({
  layout,
  objectFit,
  objectPosition,
  style,
  ...props
}: LegacyImageProps): ReactNode {
  layout ??= props.sizes ? "responsive" : "intrinsic";
  const own = { ...props, layout } as ImageProps;
  const { width, height } = imgPropsOf(own);
  const box: CSSProperties = {
    fill: { display: "block", ...COVERING },
    fixed: { display: "inline-block", position: "relative", width, height } as const,
    intrinsic: { display: "inline-block", position: "relative", width, maxWidth: "100%" } as const,
    responsive: { display: "block", position: "relative" } as const,
  }[layout];
  const keepsRatio = layout === "intrinsic" || layout === "responsive";
  return (
    <span style={{ ...BARE, overflow: "hidden", width: "initial", height: "initial", ...box }}>
      {keepsRatio && <span style={{ ...BARE, display: "block", paddingTop: `${(100 * height!) / width!}%` }} />}
      <Image
        {...own}
        style={{ ...BARE, display: "block", objectFit, objectPosition, ...style, ...COVERING, ...FITTED }}
      />
    </span>
  );
}
