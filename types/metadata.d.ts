export type Url = string | URL;
export type OneOrMany<Item> = Item | readonly Item[];
type Optional<Fields> = { [Name in keyof Fields]?: Fields[Name] | null | undefined };
type Scalar = string | number;

export type Title = string | { default?: string; template?: string | null; absolute?: string };
export interface ResolvedTitle {
  absolute: string;
  template: string | null;
}

export interface MediaDescriptor {
  url: Url;
  secureUrl?: Url;
  type?: string;
  width?: Scalar;
  height?: Scalar;
  alt?: string;
}
export type Media = OneOrMany<Url | MediaDescriptor>;

export interface IconDescriptor {
  url: Url;
  type?: string;
  sizes?: string;
  color?: string;
  rel?: string;
  media?: string;
  fetchPriority?: "high" | "low" | "auto";
}
export type Icon = Url | IconDescriptor;
export type Icons = Partial<Record<"icon" | "shortcut" | "apple" | "other", OneOrMany<Icon>>>;

export type OpenGraph = Optional<
  Record<"description" | "siteName" | "locale" | "countryName" | "section" | "isbn", string> &
    Record<"publishedTime" | "modifiedTime" | "expirationTime" | "releaseDate", string> &
    Record<"firstName" | "lastName" | "username" | "gender", string> &
    Record<"alternateLocale" | "emails" | "phoneNumbers" | "faxNumbers" | "tags", OneOrMany<string>> &
    Record<"authors" | "musicians" | "creators" | "directors" | "writers", OneOrMany<Url>> &
    Record<"albums" | "songs", OneOrMany<Url | { url: Url; disc?: number; track?: number }>> &
    Record<"images" | "audio" | "videos", Media> &
    Record<"ttl" | "duration", number> & {
      type:
        | "website"
        | "article"
        | "book"
        | "profile"
        | `music.${"song" | "album" | "playlist" | "radio_station"}`
        | `video.${"movie" | "episode" | "tv_show" | "other"}`;
      determiner: "a" | "an" | "the" | "auto" | "";
      title: Title;
      url: Url;
      series: Url;
      actors: OneOrMany<Url | { url: Url; role?: string }>;
    }
>;

type ByPlatform<Value> = Partial<Record<"iphone" | "ipad" | "googleplay", Value>>;
export type Twitter = Optional<
  Record<"site" | "siteId" | "creator" | "creatorId" | "description", string> & {
    card: "summary" | "summary_large_image" | "player" | "app";
    title: Title;
    images: Media;
    players: OneOrMany<{ playerUrl: Url; streamUrl: Url; width: number; height: number }>;
    app: { name?: string; id: ByPlatform<Scalar>; url?: ByPlatform<Url> };
  }
>;

export type RobotsRules = Optional<
  Record<"index" | "follow" | "noarchive" | "nosnippet" | "noimageindex" | "nocache", boolean> &
    Record<"notranslate" | "indexifembedded" | "nositelinkssearchbox", boolean> & {
      unavailable_after: string;
      "max-video-preview": Scalar;
      "max-image-preview": "none" | "standard" | "large";
      "max-snippet": number;
    }
>;

export type Alternate = Url | { url: Url; title?: string };
type Alternates = Record<string, OneOrMany<Alternate> | null | undefined>;
export interface ThemeColor {
  color: string;
  media?: string;
}

export type Metadata = Optional<
  Record<"description" | "applicationName" | "generator" | "referrer" | "creator" | "publisher", string> &
    Record<"abstract" | "category" | "classification", string> &
    Record<"keywords" | "archives" | "assets" | "bookmarks", OneOrMany<string>> & {
      metadataBase: Url;
      title: Title;
      authors: OneOrMany<{ name?: string; url?: Url }>;
      robots: string | (RobotsRules & { googleBot?: string | RobotsRules });
      alternates: Optional<{ canonical: Alternate; languages: Alternates; media: Alternates; types: Alternates }>;
      icons: OneOrMany<Icon> | Icons;
      manifest: Url;
      openGraph: OpenGraph;
      twitter: Twitter;
      facebook: { appId?: string; admins?: OneOrMany<string> };
      pinterest: { richPin: string | boolean };
      verification: Optional<Record<"google" | "yahoo" | "yandex" | "me", OneOrMany<Scalar>>> & {
        other?: Record<string, OneOrMany<Scalar>>;
      };
      appleWebApp:
        | boolean
        | {
            capable?: boolean;
            title?: string;
            startupImage?: OneOrMany<string | { url: string; media?: string }>;
            statusBarStyle?: "default" | "black" | "black-translucent";
          };
      formatDetection: Partial<Record<"telephone" | "date" | "address" | "email" | "url", boolean>>;
      itunes: { appId: string; appArgument?: string };
      appLinks: Record<string, OneOrMany<Record<string, Url | number | boolean | undefined>> | undefined>;
      pagination: Optional<{ previous: Url; next: Url }>;
      other: Record<string, OneOrMany<Scalar>>;
      /** @deprecated Set it in `viewport`. */
      themeColor: Viewport["themeColor"];
      /** @deprecated Set it in `viewport`. */
      colorScheme: string;
      /** @deprecated Export `viewport`. */
      viewport: string | Viewport;
    }
>;

export type ResolvedSocial<Fields> = Omit<Fields, "title" | "images"> & {
  title?: ResolvedTitle;
  images?: MediaDescriptor[];
};

type Link = { url: string; title?: string };
type Set<Fields> = { [Name in keyof Fields]-?: Exclude<Fields[Name], undefined> | null };
type Listed<Fields> = {
  [Name in keyof Fields]: NonNullable<Fields[Name]> extends OneOrMany<infer Item> ? Item[] : never;
};
type Social<Fields> = ResolvedSocial<Fields> & { title: ResolvedTitle };

interface Reshaped extends Listed<Pick<Metadata, "keywords" | "authors" | "archives" | "assets" | "bookmarks">> {
  metadataBase: Url;
  title: ResolvedTitle;
  robots: { basic: string | null; googleBot: string | null };
  alternates: Set<{ canonical: Link } & Record<"languages" | "media" | "types", Record<string, Link[]>>>;
  openGraph: Social<OpenGraph>;
  twitter: Social<Twitter>;
  icons: Record<"icon" | "apple", IconDescriptor[]> & Partial<Record<"shortcut" | "other", IconDescriptor[]>>;
  verification: Partial<Record<"google" | "yahoo" | "yandex" | "me", Scalar[]>> & { other?: Record<string, Scalar[]> };
  appleWebApp: {
    capable: boolean;
    title?: string | null;
    startupImage?: { url: string; media?: string }[] | null;
    statusBarStyle?: "default" | "black" | "black-translucent";
  };
}

/** What the segments above have set, with templates applied and URLs made absolute. */
export interface ResolvedMetadata extends Set<Omit<Metadata, keyof Reshaped> & Reshaped> {}
export type ResolvingMetadata = Promise<ResolvedMetadata>;

export type Viewport = Optional<
  Record<"initialScale" | "minimumScale" | "maximumScale", number> & {
    width: Scalar;
    height: Scalar;
    userScalable: boolean;
    viewportFit: "auto" | "cover" | "contain";
    interactiveWidget: "resizes-visual" | "resizes-content" | "overlays-content";
    themeColor: OneOrMany<string | ThemeColor>;
    colorScheme: string;
  }
>;
export type ResolvingViewport = Promise<Viewport>;

export interface Restriction {
  relationship: "allow" | "deny";
  content: string;
}

export interface Video
  extends
    Record<"title" | "thumbnail_loc" | "description", string>,
    Partial<Record<"content_loc" | "player_loc" | "tag", string>>,
    Partial<Record<"duration" | "rating" | "view_count", number>>,
    Partial<Record<"expiration_date" | "publication_date", Date | string>>,
    Partial<Record<"family_friendly" | "requires_subscription" | "live", "yes" | "no">>,
    Partial<Record<"restriction" | "platform", Restriction>> {
  uploader?: { info?: string; content?: string };
}

export type Sitemap = {
  url: string;
  lastModified?: string | Date;
  changeFrequency?: "always" | "hourly" | "daily" | "weekly" | "monthly" | "yearly" | "never";
  priority?: number;
  alternates?: { languages?: Record<string, string | undefined> };
  images?: string[];
  videos?: Video[];
}[];

export interface Robots {
  rules: OneOrMany<{
    userAgent?: OneOrMany<string>;
    allow?: OneOrMany<string>;
    disallow?: OneOrMany<string>;
    crawlDelay?: number;
    other?: Record<string, OneOrMany<string | number>>;
  }>;
  sitemap?: OneOrMany<string>;
  host?: string;
}
