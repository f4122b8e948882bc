import { createHash } from "node:crypto";

/** One `@font-face` rule. */
export interface Face {
  bytes: Buffer;
  extension: string;
  /** Its descriptors, apart from `src`. */
  descriptors: Record<string, string | undefined>;
  preload: boolean;
}

export interface Font {
  family: string;
  faces: Face[];
  /** Set on the class, if the font has only this one. */
  weight?: string;
  style?: string;
  /** The system font that is scaled to stand in while this one loads. */
  standIn?: keyof typeof STAND_IN_WIDTHS;
  fallback: string[];
  variable?: string;
}

/** The average width of a letter of English text, in em. */
const STAND_IN_WIDTHS = { Arial: 913 / 2048, "Times New Roman": 832 / 2048 };
const FORMATS: Record<string, string> = { ttf: "truetype", otf: "opentype", eot: "embedded-opentype" };

export const hashOf = (data: Buffer | string): string => createHash("sha256").update(data).digest("hex").slice(0, 16);
export const fileNameOf = ({ bytes, extension }: Face): string => `${hashOf(bytes)}.${extension}`;

const quote = (name: string) => `'${name.replace(/['\\]/g, "\\$&")}'`;

function rule(selector: string, declarations: Record<string, string | undefined>): string {
  const lines = Object.entries(declarations).flatMap(([name, value]) => (value ? [`  ${name}: ${value};\n`] : []));
  return `${selector} {\n${lines.join("")}}\n`;
}

/** Makes the stand-in take the same room as the font, so that no text moves when the font arrives. */
async function standInDescriptors({ faces, standIn }: Font): Promise<Record<string, string> | undefined> {
  const distance = ({ descriptors, preload }: Face) =>
    Math.abs((Number(descriptors["font-weight"]) || 400) - 400) +
    (descriptors["font-style"] === "italic" ? 1000 : 0) +
    (preload ? 0 : 1);
  // Google lists the Latin subset last.
  const [regular] = faces.toReversed().sort((a, b) => distance(a) - distance(b));
  if (!regular || !standIn) return undefined;
  const { fromBuffer } = await import("@capsizecss/unpack");
  // A font that the library cannot measure may still be one that browsers can draw.
  const metrics = await fromBuffer(regular.bytes).catch(() => undefined);
  if (!metrics) return undefined;
  const scale = metrics.xWidthAvg / metrics.unitsPerEm / STAND_IN_WIDTHS[standIn] || 1;
  const percent = (ratio: number) => `${Math.abs(ratio * 100).toFixed(2)}%`;
  const override = (units: number) => percent(units / metrics.unitsPerEm / scale);
  return {
    src: `local(${quote(standIn)})`,
    "ascent-override": override(metrics.ascent),
    "descent-override": override(metrics.descent),
    "line-gap-override": override(metrics.lineGap),
    "size-adjust": percent(scale),
  };
}

/** The stylesheet of a font, and the object that its loader call stands for. */
export async function renderFont(font: Font) {
  const standIn = await standInDescriptors(font);
  const standInName = quote(`${font.family} Fallback`);
  const fontFamily = [quote(font.family), ...(standIn ? [standInName] : []), ...font.fallback].join(", ");
  const faces = font.faces.map((face) => {
    const src = `url("./${fileNameOf(face)}") format("${FORMATS[face.extension] ?? face.extension}")`;
    return rule("@font-face", { "font-family": quote(font.family), ...face.descriptors, src });
  });
  if (standIn) faces.push(rule("@font-face", { "font-family": standInName, ...standIn }));

  const weight = Number(font.weight) || undefined;
  const id = hashOf(JSON.stringify([faces, fontFamily, weight, font.style, font.variable])).slice(0, 8);
  const [className, variable] = [`__className_${id}`, font.variable && `__variable_${id}`];
  const classes = [
    rule(`.${className}`, { "font-family": fontFamily, "font-weight": weight?.toString(), "font-style": font.style }),
    font.variable ? rule(`.${variable}`, { [font.variable]: fontFamily }) : "",
  ];
  return {
    id,
    css: [...faces, ...classes].join(""),
    value: { className, variable, style: { fontFamily, fontWeight: weight, fontStyle: font.style } },
  };
}
