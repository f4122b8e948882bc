import type { OneOrMany, Sitemap, Video } from "../../../types/metadata.d.ts";
import { listOf } from "../../render/metadata/values.ts";

/** In the order of the schema. */
const VIDEO_FIELDS = [
  ["title", "thumbnail_loc", "description", "content_loc", "player_loc", "duration", "expiration_date", "rating"],
  ["view_count", "publication_date", "tag", "family_friendly", "restriction", "platform", "requires_subscription"],
  ["uploader", "live"],
].flat() as (keyof Video)[];

const NAMESPACES = {
  image: "http://www.google.com/schemas/sitemap-image/1.1",
  video: "http://www.google.com/schemas/sitemap-video/1.1",
  xhtml: "http://www.w3.org/1999/xhtml",
};
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Next.js escapes nothing here, so apps do it themselves. Their entities are left as they are. */
function escapeXml(value: unknown): string {
  return (value instanceof Date ? value.toISOString() : String(value))
    .replace(/&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)|[<>"]/g, (character) => ENTITIES[character]!)
    .replace(/[^\t\n\r -\uFFFD]/g, "");
}

/** An object gives its `content` as text, and its other fields as attributes. */
function elements(name: string, values: OneOrMany<unknown>): string[] {
  return listOf(values).map((value) => {
    const { content = "", ...rest } =
      typeof value === "object" && !(value instanceof Date) ? (value as Record<string, unknown>) : { content: value };
    const attributes = Object.entries(rest).flatMap(([key, text]) =>
      text === undefined ? [] : [` ${key}="${escapeXml(text)}"`],
    );
    return `<${name}${attributes.join("")}${content === "" ? " />" : `>${escapeXml(content)}</${name}>`}`;
  });
}

const wrap = (name: string, lines: string[]): string[] => [`<${name}>`, ...lines, `</${name}>`];

function entryLines({ url, alternates, images = [], videos = [], ...entry }: Sitemap[number]): string[] {
  const languages = Object.entries(alternates?.languages ?? {}).filter(([, href]) => href);
  return wrap("url", [
    ...elements("loc", url),
    ...elements(
      "xhtml:link",
      languages.map(([hreflang, href]) => ({ rel: "alternate", hreflang, href })),
    ),
    ...images.flatMap((image) => wrap("image:image", elements("image:loc", image))),
    ...videos.flatMap((video) =>
      wrap(
        "video:video",
        VIDEO_FIELDS.flatMap((field) => elements(`video:${field}`, video[field])),
      ),
    ),
    ...elements("lastmod", entry.lastModified),
    ...elements("changefreq", entry.changeFrequency),
    ...elements("priority", entry.priority),
  ]);
}

export function sitemapXml(sitemap: Sitemap): string {
  const body = sitemap.flatMap(entryLines).join("\n");
  const used = Object.entries(NAMESPACES).filter(([prefix]) => body.includes(`<${prefix}:`));
  const namespaces = used.map(([prefix, url]) => ` xmlns:${prefix}="${url}"`).join("");
  return `<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"${namespaces}>\n${body}\n</urlset>\n`;
}
