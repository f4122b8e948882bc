import type { Download } from "./download.ts";
import type { Face, Font } from "./face.ts";
import type { GoogleOptions } from "./options.ts";

const EVERY_WEIGHT = ["100", "200", "300", "400", "500", "600", "700", "800", "900"];
const SERIF = /serif|slab|garamond|baskerville|caslon|playfair|merriweather|lora|crimson|bitter/i;

/** `SELVAGE_GOOGLE_FONTS_URL` names a mirror that stands in for Google's hosts. */
const at = (origin: string, path: string) => (process.env.SELVAGE_GOOGLE_FONTS_URL ?? origin) + path;

/** The font without its files, which is all that a build has when Google is out of reach. */
export function describeGoogleFont(family: string, options: GoogleOptions): Font {
  const isSerif = SERIF.test(family) && !/sans/i.test(family);
  return {
    family,
    faces: [],
    weight: options.weight.length === 1 ? options.weight[0] : undefined,
    style: options.style.length > 1 ? undefined : (options.style[0] ?? "normal"),
    standIn: options.adjustFontFallback ? (isSerif ? "Times New Roman" : "Arial") : undefined,
    fallback: options.fallback,
    variable: options.variable,
  };
}

export const genericFamily = (family: string): string =>
  /mono|code/i.test(family) ? "monospace" : SERIF.test(family) && !/sans/i.test(family) ? "serif" : "sans-serif";

/** Undefined if Google has no such family, or not in these weights and styles. */
export async function downloadFaces(
  family: string,
  options: GoogleOptions,
  download: Download,
): Promise<Face[] | undefined> {
  const named = options.weight.filter((weight) => weight !== "variable").map((weight) => weight.replace(" ", ".."));
  const ranges = options.axes.length > 0 ? await axisRanges(family, download) : {};
  const axes = Object.fromEntries(options.axes.map((tag) => [tag, ranges[tag] ?? ""]));
  // Google refuses a range that is wider than the font's, but picks what it has from a list.
  const attempts = named.length > 0 ? [named] : [[ranges.wght ?? "100..900"], EVERY_WEIGHT];
  for (const weights of attempts) {
    const css = await download(stylesheetUrl(family, weights, axes, options));
    if (css)
      return Promise.all(
        readFaces(css.toString(), options).map(async ({ url, ...face }) => ({
          ...face,
          bytes: await fileAt(url, download),
        })),
      );
  }
  return undefined;
}

async function fileAt(url: string, download: Download): Promise<Buffer> {
  const bytes = await download(url);
  if (!bytes) throw new Error(`${url} is missing`);
  return bytes;
}

async function axisRanges(family: string, download: Download): Promise<Record<string, string>> {
  const text =
    (await download(at("https://fonts.google.com", `/metadata/fonts/${encodeURIComponent(family)}`)))?.toString() ??
    "{}";
  const { axes = [] } = JSON.parse(text.slice(text.indexOf("{"))) as {
    axes?: { tag: string; min: number; max: number }[];
  };
  return Object.fromEntries(axes.map(({ tag, min, max }) => [tag, `${min}..${max}`]));
}

/** The API wants axes in order, the lower-case ones first, and their values in order too. */
function stylesheetUrl(
  family: string,
  weights: string[],
  axes: Record<string, string>,
  { style, display }: GoogleOptions,
): string {
  const italics = style.includes("italic") ? [...(style.includes("normal") ? ["0"] : []), "1"] : [undefined];
  const ascending = weights.toSorted((a, b) => parseInt(a) - parseInt(b));
  const rows = italics.flatMap((ital) =>
    ascending.map((wght): Record<string, string> => ({ ...axes, ...(ital && { ital }), wght })),
  );
  const rank = (tag: string) => (/^[a-z]/.test(tag) ? `0${tag}` : `1${tag}`);
  const tags = Object.keys(rows[0] ?? {}).sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
  const values = rows.map((row) => tags.map((tag) => row[tag]).join()).join(";");
  return at(
    "https://fonts.googleapis.com",
    `/css2?family=${family.replaceAll(" ", "+")}:${tags.join()}@${values}&display=${display}`,
  );
}

function readFaces(css: string, { subsets, preload }: GoogleOptions) {
  const faces = new Map<string, Omit<Face, "bytes"> & { url: string }>();
  for (const [, subset = "", body = ""] of css.matchAll(/(?:\/\*\s*(\S+)\s*\*\/\s*)?@font-face\s*\{([^}]*)\}/g)) {
    const pairs = [...body.matchAll(/([\w-]+)\s*:\s*([^;]+)/g)].map(([, name = "", value = ""]) => [
      name,
      value.trim(),
    ]);
    const { src = "", ...descriptors }: Record<string, string> = Object.fromEntries(pairs);
    const url = /url\(["']?([^"')]+)/.exec(src)?.[1];
    if (!url) continue;
    // One variable file serves each weight of a list, and so all that lie between.
    const key = `${url} ${descriptors["font-style"]}`;
    const lightest = faces.get(key)?.descriptors["font-weight"];
    if (lightest) descriptors["font-weight"] = `${parseInt(lightest)} ${descriptors["font-weight"]}`;
    const extension = /\.(woff2?|[ot]tf)$/.exec(url)?.[1] ?? "woff2";
    faces.set(key, { url, extension, descriptors, preload: preload && subsets.includes(subset) });
  }
  if (faces.size === 0) throw new Error("the reply held no font");
  return [...faces.values()];
}
