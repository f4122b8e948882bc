import type {
  Alternate,
  Icons,
  Media,
  Metadata,
  OneOrMany,
  ResolvedSocial,
  ResolvedTitle,
  Title,
} from "../../../types/metadata.d.ts";
import type { MergedMetadata } from "./merged.ts";
import type { FileMetadata } from "./files.ts";
import { imageUrl, pageUrl, type UrlContext } from "./urls.ts";
import { descriptorsOf, isUrl, listOf } from "./values.ts";

/** The title templates that apply to a segment. */
export type Templates = Partial<Record<"title" | "openGraph" | "twitter", string | null>>;

function resolveTitle(title: Title | null | undefined, inherited: string | null | undefined): ResolvedTitle {
  const own = typeof title === "string" ? { default: title } : (title ?? {});
  const filled = own.default !== undefined && inherited ? inherited.replaceAll("%s", () => own.default!) : own.default;
  return { absolute: own.absolute || (filled ?? ""), template: own.template ?? null };
}

function resolveSocial<Fields extends { title?: Title | null; images?: Media | null }>(
  fields: Fields,
  template: string | null | undefined,
  urls: UrlContext,
): ResolvedSocial<Fields> {
  const images = descriptorsOf(fields.images).map((image) => ({ ...image, url: imageUrl(image.url, urls) }));
  return { ...fields, title: resolveTitle(fields.title, template), images: fields.images ? images : undefined };
}

function resolveAlternates(alternates: NonNullable<Metadata["alternates"]>, urls: UrlContext): Metadata["alternates"] {
  // As in Next.js, a URL object here names the site and the query, and the page gives the path.
  const onSite = (site: URL): URL => Object.assign(new URL(site), { pathname: urls.pathname });
  const resolve = (links: OneOrMany<Alternate> | null | undefined): { url: string }[] =>
    descriptorsOf(links).map((link) => ({
      ...link,
      url: pageUrl(link.url instanceof URL ? onSite(link.url) : link.url, urls),
    }));
  const resolveEach = (map: typeof alternates.languages): typeof map =>
    map && Object.fromEntries(Object.entries(map).map(([key, links]) => [key, resolve(links)]));
  const { canonical, languages, media, types } = alternates;
  return {
    canonical: resolve(canonical)[0],
    languages: resolveEach(languages),
    media: resolveEach(media),
    types: resolveEach(types),
  };
}

function resolveIcons(icons: NonNullable<Metadata["icons"]>): MergedMetadata["icons"] {
  const byKind = (isUrl(icons) || Array.isArray(icons) || "url" in icons ? { icon: icons } : icons) as Icons;
  return Object.fromEntries(Object.entries(byKind).map(([kind, list]) => [kind, descriptorsOf(list)]));
}

function parseBase(base: Metadata["metadataBase"]): URL | undefined {
  if (base && !URL.canParse(String(base)))
    throw new Error(`metadataBase "${base}" is no URL. Give it a scheme, such as https://.`);
  return base ? new URL(base) : undefined;
}

/** A segment's fields replace those of its parents whole, except that the keys of `other` add up. */
export function mergeMetadata(
  parent: MergedMetadata,
  own: Metadata,
  files: FileMetadata,
  templates: Templates,
  page: Omit<UrlContext, "base">,
): MergedMetadata {
  const base = parseBase(own.metadataBase === undefined ? parent.metadataBase : own.metadataBase);
  const urls = { ...page, base };
  const merged = { ...parent, ...own, metadataBase: base } as MergedMetadata;
  if ("title" in own) merged.title = resolveTitle(own.title, templates.title);
  if (own.keywords) merged.keywords = listOf(own.keywords);
  if (own.authors) merged.authors = listOf(own.authors);
  if (own.icons) merged.icons = resolveIcons(own.icons);
  if (own.alternates) merged.alternates = resolveAlternates(own.alternates, urls);
  if ("other" in own) merged.other = { ...parent.other, ...own.other };
  if (own.itunes?.appArgument) merged.itunes = { ...own.itunes, appArgument: pageUrl(own.itunes.appArgument, urls) };
  if (own.pagination) {
    const { previous, next } = own.pagination;
    merged.pagination = { previous: previous && pageUrl(previous, urls), next: next && pageUrl(next, urls) };
  }
  if (own.twitter) {
    // As in Next.js, an image that comes later, from a file or from Open Graph, does not change the card.
    const card = own.twitter.card ?? (descriptorsOf(own.twitter.images).length > 0 ? "summary_large_image" : "summary");
    merged.twitter = { ...resolveSocial(own.twitter, templates.twitter, urls), card };
  }
  if (own.openGraph) {
    const url = own.openGraph.url && pageUrl(own.openGraph.url, urls);
    merged.openGraph = { ...resolveSocial(own.openGraph, templates.openGraph, urls), url };
  }
  for (const field of ["openGraph", "twitter"] as const) {
    if (!files[field] || (own[field] && "images" in own[field])) continue;
    merged[field] = { ...merged[field], images: resolveSocial({ images: files[field] }, null, urls).images };
  }
  if (files.manifest) merged.manifest = files.manifest[0]?.url;
  return merged;
}

/** What a folder hands to the segments below it. */
export function templatesOf({ title, openGraph, twitter }: MergedMetadata): Templates {
  return { title: title?.template, openGraph: openGraph?.title?.template, twitter: twitter?.title?.template };
}
