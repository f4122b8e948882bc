"use client";
import { type ReactNode, type SyntheticEvent, useEffect, useImperativeHandle, useRef, useState } from "react";
import { preload } from "react-dom";
import { imgPropsOf } from "./image-props.ts";
import type { ImageProps } from "../../types/image.d.ts";

export function Image({ ref, ...props }: ImageProps): ReactNode {
  const [state, setState] = useState<"loaded" | "failed">();
  const element = useRef<HTMLImageElement>(null);
  const reported = useRef<string>(undefined);
  const attributes = imgPropsOf(props, state);
  const { src, srcSet, sizes, crossOrigin, referrerPolicy, fetchPriority } = attributes;
  useImperativeHandle(ref, () => element.current!, []);

  useEffect(() => {
    // An image can end before hydration, when React was not yet listening.
    const image = element.current;
    if (!image?.complete || !src || reported.current === src) return;
    const replay = (type: string) => () => reported.current === src || image.dispatchEvent(new Event(type));
    image.decode().then(replay("load"), () => image.complete && replay(image.naturalWidth > 0 ? "load" : "error")());
  }, [src]);

  function settle(event: SyntheticEvent<HTMLImageElement>): void {
    const isLoaded = event.type === "load";
    if (reported.current === src) return;
    reported.current = src;
    if (!isLoaded || state || (props.placeholder ?? "empty") !== "empty") setState(isLoaded ? "loaded" : "failed");
    (isLoaded ? props.onLoad : props.onError)?.(event);
    if (isLoaded) props.onLoadingComplete?.(event.currentTarget);
  }

  if (props.preload || props.priority) {
    preload(src, { as: "image", imageSrcSet: srcSet, imageSizes: sizes, crossOrigin, referrerPolicy, fetchPriority });
  }
  return (
    <img
      {...attributes}
      src={src || undefined}
      data-nimg={props.fill ? "fill" : "1"}
      ref={element}
      onLoad={settle}
      onError={settle}
    />
  );
}
