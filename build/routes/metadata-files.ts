import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseFolder, parseUrlSegment } from "../../protocol/folder.ts";
import {
  METADATA_ID_PARAM,
  type MetadataFileKind,
  type MetadataFileRecord,
} from "../../protocol/content/metadata-files.ts";
import { readText } from "../project/read-text.ts";
import { BuildError } from "../messages/build-error.ts";
import { SourceFile } from "../project/source-file.ts";
import { patternOf, urlSegments } from "./endpoint.ts";
import type { AppFolder } from "./app-folder.ts";

export type Convention = "image" | "sitemap" | "robots" | "manifest";

/** A file such as `icon.png` or `sitemap.ts`. */
export interface MetadataSource {
  file: string;
  chain: AppFolder[];
  /** Of its URL. */
  segments: string[];
  /** Present if code generates it. Any other file is served as a public file. */
  convention?: Convention;
  /** Present if pages link it. */
  link?: MetadataFileRecord;
}

interface Rule {
  name: RegExp;
  extensions: string[];
  kind?: MetadataFileKind;
  convention?: Convention;
  /** The extension of the URL when code generates the file. */
  suffix?: string;
  isRootOnly?: boolean;
}

const PHOTOS = ["jpg", "jpeg", "png"];
const RULES: Rule[] = [
  { name: /^favicon$/, extensions: ["ico"], kind: "favicon", isRootOnly: true },
  { name: /^icon\d*$/, extensions: [...PHOTOS, "ico", "svg"], kind: "icon", convention: "image" },
  { name: /^apple-icon\d*$/, extensions: PHOTOS, kind: "apple", convention: "image" },
  { name: /^opengraph-image\d*$/, extensions: [...PHOTOS, "gif"], kind: "openGraph", convention: "image" },
  { name: /^twitter-image\d*$/, extensions: [...PHOTOS, "gif"], kind: "twitter", convention: "image" },
  {
    name: /^manifest$/,
    extensions: ["json", "webmanifest"],
    kind: "manifest",
    convention: "manifest",
    suffix: ".webmanifest",
    isRootOnly: true,
  },
  { name: /^robots$/, extensions: ["txt"], convention: "robots", suffix: ".txt", isRootOnly: true },
  { name: /^sitemap$/, extensions: ["xml"], convention: "sitemap", suffix: ".xml" },
];
const TYPES: Record<string, string> = { jpg: "image/jpeg", ico: "image/x-icon", svg: "image/svg+xml" };

const hash = (data: string | Buffer, length: number): string =>
  createHash("sha256").update(data).digest("hex").slice(0, length);

function measure(file: string, bytes: Buffer): MetadataFileRecord["size"] {
  // It is thirty files, which an app without such images need not load.
  const { imageSize } = createRequire(import.meta.url)("image-size") as typeof import("image-size");
  try {
    const { width, height } = imageSize(bytes);
    return { width, height };
  } catch {
    // An icon needs no size, while a crawler would reject a social image that is broken.
    if (/\.(ico|svg)$/.test(file)) return undefined;
    throw new BuildError(`${file}: this is no image that can be read. Export it again in the format of its extension.`);
  }
}

function describe(
  root: string,
  chain: AppFolder[],
  fileName: string,
  codeExtensions: string[],
): MetadataSource | undefined {
  const [, name = "", extension = ""] = /^([^.]+)\.(.+)$/.exec(fileName) ?? [];
  const rule = RULES.find((one) => one.name.test(name) && (!one.isRootOnly || chain.length === 1));
  const isCode = rule?.convention !== undefined && codeExtensions.includes(extension);
  if (!rule || (!isCode && !rule.extensions.includes(extension))) return undefined;

  const folder = chain.at(-1)!;
  const file = `${folder.path}/${fileName}`;
  const bytes = readFileSync(join(root, file));
  const isImage = rule.convention === "image" || rule.kind === "favicon";
  // Folders in different groups or slots can share a URL, and each may have its own image.
  const isShared = isImage && chain.some((one) => ["group", "slot"].includes(parseFolder(one.name).kind));
  const stem = isShared ? `${name}-${hash(folder.place, 6)}` : name;
  const version = isImage ? hash(bytes, 16) : undefined;

  if (isCode) {
    const { exportNames } = new SourceFile(root, join(root, file), bytes.toString());
    const hasIds = exportNames.includes(isImage ? "generateImageMetadata" : "generateSitemaps");
    const segments = [...urlSegments(chain), hasIds ? stem : stem + (rule.suffix ?? "")];
    const link = rule.kind && { kind: rule.kind, pattern: patternOf(segments), version };
    return {
      file,
      chain,
      convention: rule.convention,
      link,
      segments: hasIds ? [...segments, `[${METADATA_ID_PARAM}]`] : segments,
    };
  }
  // The file is the same for all params, so one URL serves them all.
  const above = urlSegments(chain)
    .map(parseUrlSegment)
    .map((segment) => (segment.kind === "static" ? segment.text : "-"));
  const segments = [...above, `${stem}.${extension}`];
  const altFile = `${name}.alt.txt`;
  const facts = isImage && {
    contentType: TYPES[extension] ?? `image/${extension}`,
    size: measure(file, bytes),
    alt: folder.otherFiles.includes(altFile) ? readText(join(root, folder.path, altFile)).trim() : undefined,
  };
  return {
    file,
    chain,
    segments,
    link: rule.kind && { kind: rule.kind, pattern: patternOf(segments), version, ...facts },
  };
}

export function findMetadataFiles(root: string, chains: AppFolder[][], codeExtensions: string[]): MetadataSource[] {
  return chains.flatMap((chain) =>
    chain.at(-1)!.otherFiles.flatMap((name) => describe(root, chain, name, codeExtensions) ?? []),
  );
}
