import type { OneOrMany, OpenGraph } from "../../../../types/metadata.d.ts";
import type { MergedMetadata } from "../merged.ts";
import { isUrl, listOf } from "../values.ts";
import { named, property, separateWords, type Tag } from "./tag.ts";

type Fields = Partial<Record<keyof OpenGraph, string>>;

const COMMON: Fields = {
  determiner: "determiner",
  description: "description",
  url: "url",
  siteName: "site_name",
  locale: "locale",
  countryName: "country_name",
  ttl: "ttl",
  images: "image",
  videos: "video",
  audio: "audio",
  emails: "email",
  phoneNumbers: "phone_number",
  faxNumbers: "fax_number",
  alternateLocale: "locale:alternate",
  type: "type",
};

/** By the first word of the Open Graph type. */
const BY_TYPE: Record<string, Fields> = {
  article: {
    publishedTime: "published_time",
    modifiedTime: "modified_time",
    expirationTime: "expiration_time",
    authors: "author",
    section: "section",
    tags: "tag",
  },
  book: { isbn: "isbn", releaseDate: "release_date", authors: "author", tags: "tag" },
  profile: { firstName: "first_name", lastName: "last_name", username: "username", gender: "gender" },
  music: {
    duration: "duration",
    albums: "album",
    songs: "song",
    musicians: "musician",
    creators: "creator",
    releaseDate: "release_date",
  },
  video: {
    actors: "actor",
    directors: "director",
    writers: "writer",
    duration: "duration",
    releaseDate: "release_date",
    tags: "tag",
    series: "series",
  },
};

/** An object's `url` takes the name itself, and its other fields follow it, since parsers attach them to the last URL. */
function structured(make: typeof named, name: string, values: OneOrMany<unknown>): Tag[] {
  return listOf(values).flatMap((value) => {
    if (typeof value !== "object" || isUrl(value) || value instanceof Date) return make(name, value);
    const { url, ...rest } = value as Record<string, unknown>;
    return [
      ...make(name, url),
      ...Object.entries(rest).flatMap(([key, part]) => make(`${name}:${separateWords(key, "_")}`, part)),
    ];
  });
}

function openGraphTags({ openGraph, title, description }: MergedMetadata): Tag[] {
  if (!openGraph) return [];
  const values = { ...openGraph, description: openGraph.description || description };
  const fieldTags = (prefix: string, fields: Fields = {}): Tag[] =>
    Object.entries(fields).flatMap(([field, name]) =>
      structured(property, `${prefix}:${name}`, values[field as keyof OpenGraph]),
    );
  const family = openGraph.type?.split(".")[0] ?? "";
  return [
    ...property("og:title", openGraph.title?.absolute || title?.absolute),
    ...fieldTags("og", COMMON),
    ...fieldTags(family, BY_TYPE[family]),
  ];
}

function twitterTags({ twitter, openGraph, title, description }: MergedMetadata): Tag[] {
  if (!twitter && !openGraph) return [];
  const images = twitter?.images ?? openGraph?.images;
  const app = twitter?.card === "app" ? twitter.app : undefined;
  const fields = {
    card: twitter?.card ?? (images?.length ? "summary_large_image" : "summary"),
    site: twitter?.site,
    "site:id": twitter?.siteId,
    creator: twitter?.creator,
    "creator:id": twitter?.creatorId,
    title: twitter?.title?.absolute || openGraph?.title?.absolute || title?.absolute,
    description: twitter?.description || openGraph?.description || description,
    image: images,
    player: listOf(twitter?.players).map(({ playerUrl, streamUrl, ...size }) => ({
      url: playerUrl,
      stream: streamUrl,
      ...size,
    })),
  };
  const appTags = (["iphone", "ipad", "googleplay"] as const).flatMap((platform) =>
    Object.entries({ name: app?.name, id: app?.id[platform], url: app?.url?.[platform] }).flatMap(([part, value]) =>
      named(`twitter:app:${part}:${platform}`, value),
    ),
  );
  return [
    ...Object.entries(fields).flatMap(([name, value]) => structured(named, `twitter:${name}`, value)),
    ...appTags,
  ];
}

export function socialTags(metadata: MergedMetadata): Tag[] {
  const appLinks = Object.entries(metadata.appLinks ?? {}).flatMap(([platform, apps]) =>
    listOf(apps).flatMap((app) =>
      Object.entries(app).flatMap(([key, value]) => property(`al:${platform}:${key}`, value)),
    ),
  );
  return [
    ...property("fb:app_id", metadata.facebook?.appId),
    ...property("fb:admins", metadata.facebook?.admins),
    ...property("pinterest-rich-pin", metadata.pinterest?.richPin),
    ...openGraphTags(metadata),
    ...twitterTags(metadata),
    ...appLinks,
  ];
}
