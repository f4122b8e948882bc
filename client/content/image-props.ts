import type { CSSProperties } from "react";
import * as config from "virtual:selvage/images";
import { basePath } from "virtual:selvage/settings";
import { unlistedImage } from "../../protocol/content/images.ts";
import type { ImageLoader, ImageProps, ImgProps, StaticImageData } from "../../types/image.d.ts";

const FILL: CSSProperties = {
  position: "absolute",
  height: "100%",
  width: "100%",
  left: 0,
  top: 0,
  right: 0,
  bottom: 0,
};

const optimizerLoader: ImageLoader = ({ src, width, quality = 75 }) => {
  const closest = config.qualities.reduce((best, next) =>
    Math.abs(next - quality) < Math.abs(best - quality) ? next : best,
  );
  // The optimizer reads the app's own copy of an imported file, not the CDN's.
  const isOnCdn = config.assetPrefix && src.startsWith(`${config.assetPrefix}/_next/static/`);
  const url = isOnCdn ? basePath + src.slice(config.assetPrefix.length) : src;
  return `${config.endpoint}?url=${encodeURIComponent(url)}&w=${width}&q=${closest}`;
};

/** The widths to offer: all that `sizes` can call for, or else one for each pixel density. */
function candidateWidths(width: number | undefined, sizes: string | undefined): number[] {
  if (sizes) {
    const shares = [...sizes.matchAll(/(?:^|\s)(1?\d?\d)vw/g)].map((match) => Number(match[1]) / 100);
    const narrowest = shares.length > 0 ? Math.min(...shares) * config.deviceWidths[0]! : 0;
    return config.widths.filter((candidate) => candidate >= narrowest);
  }
  if (width === undefined) return config.deviceWidths;
  return [
    ...new Set(
      [width, width * 2].map(
        (wanted) => config.widths.find((candidate) => candidate >= wanted) ?? config.widths.at(-1)!,
      ),
    ),
  ];
}

function sizeOf(props: ImageProps, file: StaticImageData | undefined): { width?: number; height?: number } {
  const [width, height] = [props.width, props.height].map((value) =>
    value === undefined ? undefined : parseInt(String(value)),
  );
  if (!file) return { width, height };
  if (!width && !height) return { width: file.width, height: file.height };
  const ratio = file.width / file.height || 1;
  return { width: width || Math.round(height! * ratio), height: height || Math.round(width! / ratio) };
}

/** Blurs a tiny image in SVG, where the filter can also make its soft edges opaque again. */
function blurred(dataUrl: string, width: number | undefined, height: number | undefined): string {
  const box = width && height ? ` viewBox='0 0 320 ${Math.round((320 * height) / width)}'` : "";
  const filter = `<filter id='f' color-interpolation-filters='sRGB'><feGaussianBlur stdDeviation='18'/><feComponentTransfer><feFuncA type='linear' slope='4'/></feComponentTransfer></filter>`;
  const image = `<image width='100%' height='100%' preserveAspectRatio='none' filter='url(#f)' href='${dataUrl.replace(/['&<]/g, encodeURIComponent).replaceAll("'", "%27")}'/>`;
  return `data:image/svg+xml,${`<svg xmlns='http://www.w3.org/2000/svg'${box}>${filter}${image}</svg>`.replace(/[%#<>"\\]/g, encodeURIComponent)}`;
}

function placeholderStyle(url: string, { objectFit, objectPosition }: CSSProperties): CSSProperties {
  const backgroundSize = objectFit === "contain" ? objectFit : objectFit === "fill" ? "100% 100%" : "cover";
  return {
    backgroundSize,
    backgroundPosition: objectPosition ?? "50% 50%",
    backgroundRepeat: "no-repeat",
    backgroundImage: `url("${url}")`,
  };
}

/** The attributes of the `<img>`. `state` says whether it has loaded or failed. */
export function imgPropsOf(props: ImageProps, state?: "loaded" | "failed"): ImgProps {
  const {
    src: source,
    fill,
    loader,
    quality,
    preload,
    priority,
    placeholder = "empty",
    blurDataURL,
    unoptimized,
    overrideSrc,
    layout,
    objectFit,
    objectPosition,
    onLoadingComplete: _handledByImage,
    lazyBoundary: _byBrowser,
    lazyRoot: _byBrowserToo,
    ...attributes
  } = props;
  const file = typeof source === "object" && source ? ("default" in source ? source.default : source) : undefined;
  const src = file?.src ?? (typeof source === "string" ? source : "");
  const isFill = fill || layout === "fill";
  const { width, height } = isFill ? ({} as ReturnType<typeof sizeOf>) : sizeOf(props, file);
  const isInline = src === "" || /^(data|blob):/.test(src);

  const load = loader ?? config.appLoader ?? optimizerLoader;
  const isVector = load === optimizerLoader && !config.allowsSvg && /\.svg($|\?)/.test(src);
  const isPlain = unoptimized || config.isUnoptimized || isInline || isVector;
  if (!isPlain && config.needsLoader && load === optimizerLoader)
    throw new Error(`The image "${src}" needs a \`loader\`, because images.loader is "custom".`);
  const refusal =
    import.meta.env.DEV && !isPlain && load === optimizerLoader && unlistedImage(src, config.remotePatterns);
  if (refusal) throw new Error(refusal);
  if (import.meta.env.DEV && !isFill && !isInline && (width === undefined || height === undefined)) {
    throw new Error(`The image "${src}" needs \`width\` and \`height\`, or \`fill\`.`);
  }

  const sizes = props.sizes ?? (width === undefined || layout === "responsive" ? "100vw" : undefined);
  const widths = candidateWidths(width, props.sizes ?? (layout === "responsive" ? sizes : undefined));
  const urlFor = (candidate: number) =>
    load({ src, width: candidate, quality: quality === undefined ? undefined : Number(quality) });
  const srcSet = isPlain
    ? undefined
    : widths.map((candidate, index) => `${urlFor(candidate)} ${sizes ? `${candidate}w` : `${index + 1}x`}`).join(", ");

  const style = {
    ...(isFill && { ...FILL, objectFit, objectPosition }),
    ...(layout === "responsive" && { width: "100%", height: "auto" }),
    // Hides the alt text until it is needed.
    ...(state !== "failed" && { color: "transparent" }),
    ...props.style,
  } as CSSProperties;
  const tiny = blurDataURL ?? file?.blurDataURL;
  const background =
    placeholder === "blur"
      ? tiny && blurred(tiny, width ?? file?.width, height ?? file?.height)
      : placeholder !== "empty" && placeholder;

  return {
    ...attributes,
    loading: props.loading ?? (preload || priority || isInline ? undefined : "lazy"),
    width,
    height,
    decoding: props.decoding ?? "async",
    style: background && !state ? { ...style, ...placeholderStyle(background, style) } : style,
    // Safari starts to fetch as soon as `src` is set, so it comes last.
    sizes: isPlain ? undefined : sizes,
    srcSet,
    src: overrideSrc ?? (isPlain ? src : urlFor(widths.at(-1)!)),
  };
}
