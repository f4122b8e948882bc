import { imgPropsOf } from "../content/image-props.ts";
import type { ImageProps, ImgProps } from "../../types/image.d.ts";

export { Image as default } from "../content/image.tsx";

/** The attributes that `Image` would give its `<img>`, for use on other elements. */
export function getImageProps(props: ImageProps): { props: ImgProps } {
  const entries = Object.entries(imgPropsOf(props)).filter(([, value]) => value !== undefined);
  return { props: Object.fromEntries(entries) as ImgProps };
}
