import type { ResolvedMetadata } from "../../../types/metadata.d.ts";
import type { MergedMetadata } from "./merged.ts";
import { robotsContent } from "./tags/standard.ts";
import { descriptorsOf, listOf } from "./values.ts";

const FIELDS = `metadataBase title description applicationName authors generator keywords referrer creator publisher robots
  manifest icons openGraph twitter appleWebApp formatDetection itunes facebook pinterest abstract appLinks archives assets
  bookmarks category classification viewport themeColor colorScheme`;

const nulls = (names: string) => Object.fromEntries(names.split(/\s+/).map((name) => [name, null]));
const given = (fields: object | null | undefined) =>
  Object.fromEntries(Object.entries(fields ?? {}).filter(([, value]) => value !== undefined));
const lists = (fields: object) =>
  Object.fromEntries(Object.entries(given(fields)).map(([key, it]) => [key, listOf(it)]));

/** What `await parent` gives: every field is there, as null if nothing set it, and what may be many is a list. */
export function asParent(merged: MergedMetadata): ResolvedMetadata {
  const { robots, icons, twitter, appleWebApp, appLinks, facebook, archives, assets, bookmarks } = merged;
  const { other: otherChecks, ...checks } = merged.verification ?? {};
  const app = appleWebApp === true ? undefined : appleWebApp;
  return {
    ...nulls(FIELDS),
    ...given(merged),
    ...lists({ archives, assets, bookmarks }),
    ...given({
      // Next.js hands these on as text.
      metadataBase: merged.metadataBase && String(merged.metadataBase),
      robots: robots && {
        basic: robotsContent(robots) ?? null,
        googleBot: (typeof robots === "object" && robotsContent(robots.googleBot)) || null,
      },
      icons: icons && { icon: [], apple: [], ...icons },
      twitter: twitter && {
        ...nulls("site siteId creator creatorId description"),
        card: twitter.images?.length ? "summary_large_image" : "summary",
        ...given(twitter),
      },
      appleWebApp: app
        ? {
            capable: app.capable ?? true,
            title: app.title ?? null,
            startupImage: app.startupImage ? descriptorsOf(app.startupImage) : null,
            statusBarStyle: app.statusBarStyle ?? "default",
          }
        : appleWebApp && { capable: true },
      appLinks: appLinks && lists(appLinks),
      facebook: facebook && { ...facebook, ...lists({ admins: facebook.admins }) },
    }),
    alternates: { ...nulls("canonical languages media types"), ...given(merged.alternates) },
    pagination: { ...nulls("previous next"), ...given(merged.pagination) },
    verification: { ...lists(checks), ...(otherChecks && { other: lists(otherChecks) }) },
    other: merged.other ?? {},
  } as ResolvedMetadata;
}
