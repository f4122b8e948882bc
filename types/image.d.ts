import type { ComponentProps, CSSProperties, RefObject } from "react";

/** What importing an image file gives. */
export interface StaticImageData {
  src: string;
  width: number;
  height: number;
  blurDataURL?: string;
  blurWidth?: number;
  blurHeight?: number;
}

export type StaticImport = StaticImageData | { default: StaticImageData };

export interface ImageLoaderProps {
  src: string;
  width: number;
  quality?: number;
}

export type ImageLoader = (props: ImageLoaderProps) => string;

type Numeric = number | `${number}`;

export interface ImageProps extends Omit<ComponentProps<"img">, "src" | "srcSet" | "alt" | "width" | "height"> {
  src: string | StaticImport;
  alt: string;
  width?: Numeric;
  height?: Numeric;
  fill?: boolean;
  loader?: ImageLoader;
  quality?: Numeric;
  preload?: boolean;
  /** @deprecated Use `preload`. */
  priority?: boolean;
  placeholder?: "blur" | "empty" | `data:image/${string}`;
  blurDataURL?: string;
  unoptimized?: boolean;
  overrideSrc?: string;
  /** @deprecated Use `onLoad`. */
  onLoadingComplete?: (image: HTMLImageElement) => void;
  /** @deprecated Use `fill`, `sizes` and `style`. */
  layout?: string;
  /** @deprecated Use `style`. */
  objectFit?: string;
  /** @deprecated Use `style`. */
  objectPosition?: string;
  /** @deprecated The browser decides when to load. */
  lazyBoundary?: string;
  /** @deprecated The browser decides when to load. */
  lazyRoot?: string;
}

export interface LegacyImageProps extends Omit<
  ImageProps,
  "alt" | "fill" | "layout" | "lazyRoot" | "objectFit" | "objectPosition" | "onLoadingComplete"
> {
  alt?: string;
  layout?: "fill" | "fixed" | "intrinsic" | "responsive";
  objectFit?: CSSProperties["objectFit"];
  objectPosition?: CSSProperties["objectPosition"];
  lazyRoot?: RefObject<HTMLElement | null> | null;
  onLoadingComplete?: (size: { naturalWidth: number; naturalHeight: number }) => void;
}

export type ImgProps = Omit<ComponentProps<"img">, "src" | "width" | "height"> & {
  src: string;
  width?: number;
  height?: number;
};
