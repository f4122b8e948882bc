"use client";
import type { ReactNode } from "react";
import type { ImageProps } from "../../../types/image.d.ts";
import { Image } from "../../content/image.tsx";

/** The older component's four layouts, without its wrapper elements. */
export default function LegacyImage({
  layout = "intrinsic",
  objectFit,
  objectPosition,
  style,
  ...props
}: ImageProps): ReactNode {
  const shrinks = layout === "intrinsic" && { maxWidth: "100%", height: "auto" };
  return (
    <Image
      {...props}
      layout={layout}
      style={{ ...shrinks, objectFit, objectPosition, ...style } as ImageProps["style"]}
    />
  );
}
