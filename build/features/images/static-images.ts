import { readFile } from "node:fs/promises";
import { relative } from "node:path";
import type { Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { publishFile } from "../../bundling/hashed-files.ts";
import { fileOfId } from "../../bundling/transforms.ts";
import { BuildError } from "../../messages/build-error.ts";
import { loadSharp } from "../../project/dependencies/load-sharp.ts";

const BLUR_SIZE = 8;

/** An imported image is its URL, its size and a tiny copy to show while it loads. */
export function staticImages(context: BuildContext): Plugin {
  // Up to five bundles import each image.
  const known = new Map<string, Promise<object>>();
  return {
    name: "selvage:static-images",
    enforce: "pre",
    watchChange: (id) => void known.delete(id),
    load: {
      // A query means something only to a loader rule, apart from those that ask Vite for the file's contents.
      filter: {
        id: { include: /^[^\0?]*\.(png|jpe?g|gif|webp|avif|ico|bmp|svg)(\?|$)/i, exclude: /[?&](raw|inline)\b/ },
      },
      async handler(id) {
        const file = fileOfId(id);
        if (!known.has(file)) known.set(file, describe(context, file));
        return { code: `export default ${JSON.stringify(await known.get(file))};`, moduleType: "js" };
      },
    },
  };
}

async function describe(context: BuildContext, path: string): Promise<object> {
  return { src: publishFile(context, path), ...(await measure(path, relative(context.project.root, path))) };
}

async function measure(path: string, name: string): Promise<object> {
  const bytes = await readFile(path);
  const { imageSize } = await import("image-size");
  try {
    const { width, height, orientation = 1, type = "" } = imageSize(bytes);
    // Browsers turn a photo as its EXIF data says.
    const size = orientation >= 5 ? { width: height, height: width } : { width, height };
    return ["png", "jpg", "webp", "avif"].includes(type) ? { ...size, ...(await blur(bytes)) } : size;
  } catch (error) {
    if (error instanceof BuildError) throw error;
    if (path.endsWith(".svg") && bytes.includes("<svg")) return { width: 0, height: 0 };
    throw new BuildError(
      `${name}: this file is not a valid image (${(error as Error).message}). Export it again, or remove its import.`,
    );
  }
}

async function blur(bytes: Buffer): Promise<object> {
  const sharp = loadSharp();
  const small = sharp(bytes, { failOn: "none" })
    .rotate()
    .resize(BLUR_SIZE, BLUR_SIZE, { fit: "inside" })
    .webp({ quality: 70 });
  const { data, info } = await small.toBuffer({ resolveWithObject: true });
  return {
    blurDataURL: `data:image/webp;base64,${data.toString("base64")}`,
    blurWidth: info.width,
    blurHeight: info.height,
  };
}
