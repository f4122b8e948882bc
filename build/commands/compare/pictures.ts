import { volatilePatterns } from "./lines.ts";
import type { Box, Observation } from "./observation.ts";
import type { Tools } from "./tools.ts";

type View = NonNullable<Observation["view"]>;
interface Pixels {
  data: Buffer;
  width: number;
  height: number;
}

/** Two encoders never give a photo the same pixels, so pages are compared at this fraction of their size. */
const SCALE = 2;
const COLOUR_THRESHOLD = 0.1;
const TOLERATED_PIXELS = 12;
/** What moves by itself is left out with this margin. */
const MARGIN = 12;

async function pixelsOf({ sharp }: Tools, { screenshot }: View, height: number): Promise<Pixels> {
  const own = await sharp(screenshot).metadata();
  const whole = sharp(screenshot)
    // Two minifiers round a line height differently, which can add up to a row or two.
    .extend({
      bottom: height - own.height,
      background: "#888",
      extendWith: height - own.height > 2 ? "background" : "copy",
    })
    .raw();
  const { data, info } = await whole.toBuffer({ resolveWithObject: true });
  const [width, rows] = [Math.ceil(info.width / SCALE), Math.ceil(height / SCALE)];
  return {
    data: await sharp(data, { raw: info }).resize(width, rows, { fit: "fill" }).ensureAlpha().raw().toBuffer(),
    width,
    height: rows,
  };
}

/** Makes `target` agree with `source` inside the box. */
function copyBox(source: Pixels, target: Pixels, [x, y, width, height]: Box): void {
  const [left, right] = [Math.max(0, Math.floor(x)), Math.min(source.width, Math.ceil(x + width))];
  for (let row = Math.max(0, Math.floor(y)); row < Math.min(source.height, y + height) && left < right; row++) {
    const start = row * source.width * 4;
    source.data.copy(target.data, start + left * 4, start + left * 4, start + right * 4);
  }
}

function movingBoxes(first: Pixels, second: Pixels): Box[] {
  const cells = new Map<number, Box>();
  for (let at = 0; at < first.data.length; at += 4) {
    if (first.data.readUInt32LE(at) === second.data.readUInt32LE(at)) continue;
    const [x, y] = [(at / 4) % first.width, Math.floor(at / 4 / first.width)].map((it) => it - (it % MARGIN)) as [
      number,
      number,
    ];
    cells.set(y * first.width + x, [x - MARGIN, y - MARGIN, 3 * MARGIN, 3 * MARGIN]);
  }
  return [...cells.values()];
}

export async function asDataUrl({ sharp }: Tools, picture: Buffer | Pixels): Promise<string> {
  const image =
    "data" in picture
      ? sharp(picture.data, { raw: { ...picture, channels: 4 } })
      : sharp(picture).resize({ width: 800 });
  return `data:image/webp;base64,${(await image.webp({ quality: 70, effort: 0 }).toBuffer()).toString("base64")}`;
}

/** Undefined if the candidate looks like the reference wherever the reference's two loads look alike. */
export async function comparePictures(
  tools: Tools,
  views: [first: View, second: View, candidate: View],
): Promise<{ share: number; marked: Pixels } | undefined> {
  if (views.slice(0, 2).some(({ screenshot }) => screenshot.equals(views[2].screenshot))) return undefined;
  const height = Math.max(
    ...(await Promise.all(views.map(async ({ screenshot }) => (await tools.sharp(screenshot).metadata()).height))),
  );
  const [first, second, candidate] = (await Promise.all(views.map((view) => pixelsOf(tools, view, height)))) as [
    Pixels,
    Pixels,
    Pixels,
  ];

  // Two times may share a digit that a third does not, so a text that varies is left out whole.
  const patterns = volatilePatterns(
    views[0].texts.map(([text]) => text),
    views[1].texts.map(([text]) => text),
  );
  const stable = new Set(
    views[1].texts.map(([text]) => text).filter((text) => views[0].texts.some(([other]) => other === text)),
  );
  const varying = views.flatMap(({ texts }) =>
    texts.filter(([text]) => !stable.has(text) && patterns.some((it) => it.test(text))),
  );
  const boxes = varying.map(([, [x, y, width, rows]]): Box => [
    x / SCALE - 2,
    y / SCALE - 2,
    width / SCALE + 4,
    rows / SCALE + 4,
  ]);
  for (const box of [...boxes, ...movingBoxes(first, second)]) copyBox(first, candidate, box);

  const marked = { ...first, data: Buffer.alloc(first.data.length) };
  const count = tools.pixelmatch(first.data, candidate.data, marked.data, first.width, first.height, {
    threshold: COLOUR_THRESHOLD,
    alpha: 0.3,
  });
  return count > TOLERATED_PIXELS ? { share: count / (first.width * first.height), marked } : undefined;
}
