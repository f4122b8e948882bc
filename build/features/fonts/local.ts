import { readFileSync, statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import type { Font } from "./face.ts";
import type { LocalOptions } from "./options.ts";

const EXTENSIONS = ["woff2", "woff", "ttf", "otf", "eot"];

export function localFont(
  family: string,
  options: LocalOptions,
  importer: string,
  fail: (message: string) => Error,
): Font {
  const declared = Object.fromEntries(options.declarations.map(({ prop, value }) => [prop, value]));
  const faces = options.src.map((source) => {
    const {
      path,
      weight = options.weight,
      style = options.style,
    }: { path: string; weight?: string; style?: string } = source;
    const file = resolve(dirname(importer), path);
    const extension = extname(path).slice(1).toLowerCase();
    if (!statSync(file, { throwIfNoEntry: false })?.isFile())
      throw fail(`the font "${path}" does not exist. Give its path from this file's folder.`);
    if (!EXTENSIONS.includes(extension))
      throw fail(`"${path}" is no font. Use a file that ends in ${EXTENSIONS.join(", ")}.`);
    const descriptors = { ...declared, "font-display": options.display, "font-weight": weight, "font-style": style };
    return { bytes: readFileSync(file), extension, descriptors, preload: options.preload };
  });
  const only = faces.length === 1 ? faces[0]?.descriptors : undefined;
  return {
    family: declared["font-family"]?.replace(/^["']|["']$/g, "") ?? family,
    faces,
    weight: only?.["font-weight"],
    style: only?.["font-style"],
    standIn: options.adjustFontFallback || undefined,
    fallback: options.fallback,
    variable: options.variable,
  };
}
