import { basePath } from "virtual:selvage/settings";
import type { MetadataFileKind } from "../../../protocol/content/metadata-files.ts";
import { parseUrlSegment } from "../../../protocol/folder.ts";
import { settled } from "../../../protocol/page-props.ts";
import type { Params } from "../../../protocol/route-trie.ts";
import type { IconDescriptor, MediaDescriptor } from "../../../types/metadata.d.ts";
import type { AppModule, MetadataFile } from "../../routes/app-modules.ts";
import { andThen, type Soon } from "./soon.ts";

export type FileMetadata = Partial<Record<MetadataFileKind, (MediaDescriptor & IconDescriptor)[]>>;

/** What an image module exports, or its `generateImageMetadata` returns. */
export interface ImageFacts {
  id?: string | number;
  alt?: string;
  contentType?: string;
  size?: { width?: number; height?: number };
}

/** `generateImageMetadata` gets its params as a plain object, and some apps await them all the same. */
export async function listImages(module: AppModule, params: Params): Promise<ImageFacts[]> {
  const generate = module.generateImageMetadata as ((props: object) => Promise<ImageFacts[]>) | undefined;
  if (!generate) return [{ ...module, id: undefined }];
  const images = await generate({ params: Object.assign(settled(params), params) });
  if (images.some(({ id }) => id === undefined)) throw new Error("generateImageMetadata must give every image an id.");
  return images;
}

function fillPattern(pattern: string, params: Params): string {
  return pattern.replace(/[^/]+/g, (name) => {
    const segment = parseUrlSegment(name);
    return segment.kind === "static"
      ? encodeURIComponent(segment.text)
      : [params[segment.param] ?? []].flat().join("/");
  });
}

/** The links to a folder's icon, image and manifest files. */
export function describeFiles(files: MetadataFile[], params: Params): Soon<FileMetadata> {
  const found: FileMetadata = {};
  function add(file: MetadataFile, images: ImageFacts[]): FileMetadata {
    for (const { id, alt, contentType: type, size } of images) {
      const path = fillPattern(file.pattern, params) + (id === undefined ? "" : `/${encodeURIComponent(id)}`);
      const url = basePath + path + (file.version ? `?${file.version}` : "");
      const isSocial = file.kind === "openGraph" || file.kind === "twitter";
      const sizes = type === "image/svg+xml" ? "any" : size && `${size.width}x${size.height}`;
      const facts = isSocial ? { ...size, alt } : { sizes };
      (found[file.kind] ??= []).push({ url, type: type ?? "image/png", ...facts });
    }
    return found;
  }
  const imagesOf = (file: MetadataFile): Soon<ImageFacts[]> =>
    file.load ? file.load().then((module) => listImages(module, params)) : [file as ImageFacts];
  return files.reduce<Soon<FileMetadata>>(
    (before, file) => andThen(before, () => andThen(imagesOf(file), (images) => add(file, images))),
    found,
  );
}
