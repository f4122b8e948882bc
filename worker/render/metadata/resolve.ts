import { beforeNext15 } from "virtual:selvage/settings";
import { spans } from "virtual:selvage/spans";
import type { Params } from "../../../protocol/route-trie.ts";
import { isLeaf, PAGE } from "../../../protocol/segments.ts";
import type { Metadata, Viewport } from "../../../types/metadata.d.ts";
import type { MergedMetadata } from "./merged.ts";
import type { AppFile, FileRole } from "../../routes/app-modules.ts";
import type { Segment } from "../layout.ts";
import { paramsProp, searchParamsProp } from "../props.ts";
import { asParent } from "./as-parent.ts";
import { describeFiles, type FileMetadata } from "./files.ts";
import { mergeMetadata, type Templates, templatesOf } from "./merge.ts";
import { andThen, type Soon } from "./soon.ts";
import type { UrlContext } from "./urls.ts";

const MOVED_TO_VIEWPORT = ["themeColor", "colorScheme", "viewport"] as const;
const warnedFiles = new Set<string>();

/** A segment, and the file that speaks for it. */
export interface Source {
  segment: Segment;
  file: AppFile | undefined;
}

export function sourcesOf(segments: Iterable<Segment>): Source[] {
  return [...segments].map((segment) => {
    const { files, host } = segment.module;
    return { segment, file: files.layout ?? files.page ?? host };
  });
}

/** The layouts down to the nearest file of `role`, and then that file. */
export function sourcesOfFallback(sources: Source[], role: FileRole): Source[] {
  const chain = sources.slice(
    0,
    sources.findIndex(({ segment }) => isLeaf(segment.module)),
  );
  const index = Math.max(
    0,
    chain.findLastIndex(({ segment }) => segment.module.files[role]),
  );
  const { segment } = chain[index]!;
  const below = {
    ...segment,
    id: `${segment.id}/${role}`,
    parent: segment,
    module: { name: role, files: {}, outlets: {} },
  };
  return [...chain.slice(0, index + 1), { segment: below, file: segment.module.files[role] }];
}

/** Next.js gives a page its params as the URL spells them, and its metadata the decoded ones. */
function decoded(params: Params): Params {
  const decode = (value: string | string[]) =>
    typeof value === "string" ? decodeURIComponent(value) : value.map(decodeURIComponent);
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, decode(value)]));
}

function readExport<Value>(
  { segment, file }: Source,
  name: "Metadata" | "Viewport",
  search: string | undefined,
  readParent: () => Promise<unknown>,
): Soon<Value | undefined> {
  const [fixed, generate] = [file?.exports[name.toLowerCase()], file?.exports[`generate${name}`]];
  if (
    typeof fixed === "function" ||
    (generate as { $$typeof?: symbol } | undefined)?.$$typeof === Symbol.for("react.client.reference")
  ) {
    throw new Error(
      `${file!.path}: a client component cannot export metadata. Move the export to a layout or page without "use client".`,
    );
  }
  if (typeof generate !== "function") return fixed as Soon<Value | undefined>;
  if (fixed)
    throw new Error(`${file!.path}: it exports both ${name.toLowerCase()} and generate${name}. Keep one of them.`);
  const query = segment.module.name === PAGE ? { searchParams: searchParamsProp(search) } : undefined;
  const parent = readParent();
  // The function need not await it.
  parent.catch(() => {});
  const call = async () => generate({ params: paramsProp(segment, decoded(segment.params)), ...query }, parent);
  return spans && name === "Metadata" ? spans.traceMetadata(file!.path, call) : call();
}

/** Starts every segment's function at once, and folds their results in order. Each may await what its parents gave. */
function fold<Own, Result>(
  sources: Source[],
  read: (source: Source, parent: Soon<Result>) => Soon<Own>,
  merge: (parent: Result, own: Own, source: Source) => Soon<Result>,
  start: Result,
): Soon<Result> {
  return sources.reduce<Soon<Result>>((parent, source) => {
    const own = read(source, parent);
    // Only the first failure counts, and a later one must not be reported as unhandled.
    if (own instanceof Promise) own.catch(() => {});
    return andThen(parent, (result) => andThen(own, (value) => merge(result, value, source)));
  }, start);
}

export function resolveViewport(sources: Source[], search: string | undefined): Soon<Viewport> {
  return fold<Viewport | undefined, Viewport>(
    sources.filter(({ file }) => file?.exports.viewport ?? file?.exports.generateViewport),
    (source, parent) =>
      readExport(source, "Viewport", search, () =>
        Promise.resolve(parent).then((it) => ({ themeColor: null, colorScheme: null, ...it })),
      ),
    (parent, own) => ({ ...parent, ...own }),
    { width: "device-width", initialScale: 1 },
  );
}

export function resolveMetadata(
  sources: Source[],
  search: string | undefined,
  urls: Omit<UrlContext, "base">,
): Soon<MergedMetadata> {
  const below = new Map<string | undefined, Templates>();
  const filesOf = new Map<string | undefined, FileMetadata>();
  const icons: FileMetadata = {};

  function withFiles(parent: MergedMetadata, own: Metadata | undefined, source: Source): Soon<MergedMetadata> {
    const { id, module, params } = source.segment;
    if (!module.metadataFiles) return merge(parent, own, source);
    return andThen(describeFiles(module.metadataFiles, params), (files) => {
      filesOf.set(id, files);
      return merge(parent, own, source);
    });
  }

  function merge(parent: MergedMetadata, own: Metadata | undefined, { segment, file }: Source): MergedMetadata {
    const { id, module } = segment;
    const moved = MOVED_TO_VIEWPORT.find((field) => own?.[field]);
    if (moved && !warnedFiles.has(file!.path)) {
      warnedFiles.add(file!.path);
      console.warn(`${file!.path}: "${moved}" has no effect in metadata. Move it to the viewport export.`);
    }
    // A page belongs to its folder: it has that folder's files, and the templates of the folder above.
    const folder = isLeaf(module) ? segment.parent : segment;
    const { manifest, ...files } = filesOf.get(folder?.id) ?? {};
    Object.assign(icons, files);
    const inherited = below.get(folder?.parent?.id) ?? {};
    const merged = mergeMetadata(
      parent,
      own ?? {},
      folder === segment ? { ...files, manifest } : files,
      inherited,
      urls,
    );
    below.set(id, templatesOf(merged));
    // In Next.js 14 an icon file beats `icons`, unless that has a key for its kind.
    const beats = (kind: "icon" | "apple") => files[kind] && !Object.hasOwn(Object(own?.icons), kind);
    return beforeNext15 && folder === segment && (beats("icon") || beats("apple"))
      ? { ...merged, icons: undefined }
      : merged;
  }

  const folded = fold(
    sources,
    (source, parent) => readExport<Metadata>(source, "Metadata", search, () => Promise.resolve(parent).then(asParent)),
    withFiles,
    { alternates: {} },
  );
  return andThen(folded, (resolved) => {
    const { icon = [], ...others } = resolved.icons ?? { icon: icons.icon, apple: icons.apple };
    return { ...resolved, icons: { ...others, icon: [...(icons.favicon ?? []), ...icon] } };
  });
}
