import { imgPropsOf } from "../content/image-props.ts";
import type { ImageProps, ImgProps } from "../content/image-types.ts";

export { Image as default } from "../content/image.tsx";
export type { ImageLoader, ImageLoaderProps, ImageProps, StaticImageData } from "../content/image-types.ts";

/** The attributes that `Image` would give its `<img>`, for use on other elements. */
export function getImageProps(props: ImageProps): { props: ImgProps } {
  const entries = Object.entries(imgPropsOf(props)).filter(([, value]) => value !== undefined);
  return { props: Object.fromEntries(entries) as ImgProps };
}
