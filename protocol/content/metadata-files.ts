export type MetadataFileKind = "favicon" | "icon" | "apple" | "openGraph" | "twitter" | "manifest";

/** What the build records about an icon, a social image or the manifest, so that pages can link it. */
export interface MetadataFileRecord {
  kind: MetadataFileKind;
  /** The URL's path without `basePath`, and with the `[params]` of its folders. */
  pattern: string;
  /** Changes with the file, and goes into the query so that caches fetch it again. */
  version?: string;
  contentType?: string;
  size?: { width: number; height: number };
  alt?: string;
}

/** The last param of the route of a file that generates several images or sitemaps. */
export const METADATA_ID_PARAM = "__metadata_id__";
