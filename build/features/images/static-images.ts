import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { extname, relative } from "node:path";
import type { Plugin } from "vite";
import type { BuildContext } from "../../bundling/context.ts";
import { BuildError } from "../../messages/build-error.ts";

const BLUR_SIZE = 8;

/** An imported image is its URL, its size and a tiny copy to show while it loads. */
export function staticImages({ project, hashedFiles }: BuildContext): Plugin {
  const { root, mode, config } = project;

  /** The optimizer reads hashed files through ASSETS, which does not know Vite's own URLs. */
  async function developmentUrl(id: string): Promise<string> {
    const url = `${config.basePath}/_next/static/media/${hash("sha256", await readFile(id)).slice(0, 16)}${extname(id)}`;
    hashedFiles.set(url, id);
    return url;
  }

  // Up to five bundles import each image.
  const known = new Map<string, Promise<object>>();
  return {
    name: "selvage:static-images",
    enforce: "pre",
    watchChange: (id) => void known.delete(id),
    load: {
      filter: { id: /^[^\0?]*\.(png|jpe?g|gif|webp|avif|ico|bmp|svg)$/i },
      async handler(id) {
        if (!known.has(id)) known.set(id, describe(id, relative(root, id)));
        const source =
          mode === "development"
            ? `const src = ${JSON.stringify(await developmentUrl(id))}`
            : `import src from ${JSON.stringify(`${id}?url`)}`;
        const code = `${source};\nexport default { src, ...${JSON.stringify(await known.get(id))} };`;
        return { code, moduleType: "js" };
      },
    },
  };
}

async function describe(path: string, name: string): Promise<object> {
  const bytes = await readFile(path);
  const { imageSize } = await import("image-size");
  try {
    const { width, height, orientation = 1, type = "" } = imageSize(bytes);
    // Browsers turn a photo as its EXIF data says.
    const size = orientation >= 5 ? { width: height, height: width } : { width, height };
    return ["png", "jpg", "webp", "avif"].includes(type) ? { ...size, ...(await blur(bytes)) } : size;
  } catch (error) {
    if (path.endsWith(".svg") && bytes.includes("<svg")) return { width: 0, height: 0 };
    throw new BuildError(
      `${name}: this file is not a valid image (${(error as Error).message}). Export it again, or remove its import.`,
    );
  }
}

async function blur(bytes: Buffer): Promise<object> {
  const { default: sharp } = await import("sharp");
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
