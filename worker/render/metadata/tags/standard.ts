import type { RobotsRules, Viewport } from "../../../../types/metadata.d.ts";
import type { MergedMetadata } from "../merged.ts";
import { descriptorsOf, listOf } from "../values.ts";
import { socialTags } from "./social.ts";
import { links, named, separateWords, tag, type Tag } from "./tag.ts";

const ROBOT_FLAGS = [
  "noarchive",
  "nosnippet",
  "noimageindex",
  "nocache",
  "notranslate",
  "indexifembedded",
  "nositelinkssearchbox",
] as const;
const ROBOT_VALUES = ["unavailable_after", "max-video-preview", "max-image-preview", "max-snippet"] as const;
const ICON_RELATIONS = { shortcut: "shortcut icon", icon: "icon", apple: "apple-touch-icon", other: "icon" } as const;
const VIEWPORT_FIELDS = [
  "width",
  "height",
  "initialScale",
  "minimumScale",
  "maximumScale",
  "viewportFit",
  "userScalable",
  "interactiveWidget",
] as const;

export function robotsContent(rules: string | RobotsRules | null | undefined): string | null | undefined {
  if (!rules || typeof rules === "string") return rules;
  return [
    ...(["index", "follow"] as const).flatMap((name) => listOf(rules[name]).map((isOn) => (isOn ? name : `no${name}`))),
    ...ROBOT_FLAGS.filter((name) => rules[name]),
    ...ROBOT_VALUES.flatMap((name) => listOf(rules[name]).map((value) => `${name}:${value}`)),
  ].join(", ");
}

function basicTags(metadata: MergedMetadata): Tag[] {
  const { title, robots } = metadata;
  return [
    title?.absolute ? [tag("title", { children: title.absolute })] : [],
    named("description", metadata.description),
    named("application-name", metadata.applicationName),
    ...listOf(metadata.authors).flatMap(({ name, url }) => [links("author", url), named("author", name)]),
    links("manifest", metadata.manifest),
    named("generator", metadata.generator),
    named("keywords", metadata.keywords?.join(",")),
    ...(["referrer", "creator", "publisher"] as const).map((name) => named(name, metadata[name])),
    named("robots", robotsContent(robots)),
    named("googlebot", robotsContent(typeof robots === "object" ? robots?.googleBot : undefined)),
    ...(["abstract", "category", "classification"] as const).map((name) => named(name, metadata[name])),
    ...(["archives", "assets", "bookmarks"] as const).map((rel) => links(rel, metadata[rel])),
    links("prev", metadata.pagination?.previous),
    links("next", metadata.pagination?.next),
  ].flat();
}

function alternateTags({ alternates }: MergedMetadata): Tag[] {
  const { canonical, languages, media, types } = alternates ?? {};
  const linkTags = (list: typeof canonical | NonNullable<typeof types>[string], attributes: object): Tag[] =>
    descriptorsOf(list).map(({ url, title }) => tag("link", { ...attributes, href: url, title }));
  const variants = Object.entries({ hrefLang: languages, media, type: types }).flatMap(([attribute, map]) =>
    Object.entries(map ?? {}).flatMap(([key, list]) => linkTags(list, { rel: "alternate", [attribute]: key })),
  );
  return [...linkTags(canonical, { rel: "canonical" }), ...variants];
}

function appleTags({ appleWebApp, itunes, formatDetection }: MergedMetadata): Tag[] {
  const app = appleWebApp === true ? {} : appleWebApp || undefined;
  const formats = (["telephone", "date", "address", "email", "url"] as const).filter(
    (name) => formatDetection?.[name] === false,
  );
  return [
    named(
      "apple-itunes-app",
      itunes && `app-id=${itunes.appId}${itunes.appArgument ? `, app-argument=${itunes.appArgument}` : ""}`,
    ),
    named("format-detection", formats.map((name) => `${name}=no`).join(", ")),
    named("mobile-web-app-capable", app && app.capable !== false ? "yes" : undefined),
    named("apple-mobile-web-app-title", app?.title),
    descriptorsOf(app?.startupImage).map(({ url, media }) =>
      tag("link", { rel: "apple-touch-startup-image", href: url, media }),
    ),
    named(
      "apple-mobile-web-app-status-bar-style",
      typeof appleWebApp === "object" ? app && (app.statusBarStyle ?? "default") : undefined,
    ),
  ].flat();
}

export function metadataTags(metadata: MergedMetadata): Tag[] {
  const { google, yahoo, yandex, me, other } = metadata.verification ?? {};
  const verification = {
    "google-site-verification": google,
    y_key: yahoo,
    "yandex-verification": yandex,
    me,
    ...other,
  };
  const icons = Object.entries(ICON_RELATIONS).flatMap(([kind, rel]) =>
    listOf(metadata.icons?.[kind as keyof typeof ICON_RELATIONS]).map(({ url, ...icon }) =>
      tag("link", { ...icon, rel: icon.rel ?? rel, href: url }),
    ),
  );
  return [
    ...basicTags(metadata),
    ...[metadata.other ?? {}, verification].flatMap(Object.entries).flatMap(([name, values]) => named(name, values)),
    ...alternateTags(metadata),
    ...appleTags(metadata),
    ...socialTags(metadata),
    ...icons,
  ];
}

export function viewportTags(viewport: Viewport): Tag[] {
  const spell = (value: unknown): unknown => (typeof value === "boolean" ? (value ? "yes" : "no") : value);
  const settings = VIEWPORT_FIELDS.flatMap((name) =>
    listOf(viewport[name]).map((value) => `${separateWords(name, "-")}=${spell(value)}`),
  );
  const colors = listOf(viewport.themeColor).map((theme) => (typeof theme === "string" ? { color: theme } : theme));
  return [
    ...named("viewport", settings.join(", ")),
    ...colors.map(({ color, media }) => tag("meta", { name: "theme-color", content: color, media })),
    ...named("color-scheme", viewport.colorScheme),
  ];
}
